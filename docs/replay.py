"""Do what a page tells its reader to do, and compare what is printed with what the page shows.

| Block | What is done with it |
|---|---|
| Any with `title="NAME"` | It is added to the end of the file NAME. |
| `console` | Each line after `$ ` is run, and the lines under it are its output. |
| `python` | It is run after the page's earlier ones, and the next `text` block is its output. |
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
_FIGURE = r"(?<![\w.,])\d+(?:[.,]\d+)+"
_PROGRAMS = {"pvmix": [sys.executable, "-m", "pvmix"], "python": [sys.executable]}
# Two designs within the solver's gap can differ by about this much.
TOLERANCE = 0.002


def replay(page: Path, folder: Path) -> None:
    script = printed = ""
    for language, title, text in _BLOCK.findall(page.read_text("utf-8")):
        if title:
            with (folder / title).open("a", encoding="utf-8") as file:
                file.write(text)
        elif language == "console":
            for step in re.split(r"(?m)^\$ ", text)[1:]:
                command, shown = step.split("\n", 1)
                _compare(page, shown, _run(shlex.split(command), folder))
        elif language == "python":
            script += f"print('\\0')\n{text}"
            printed = _run(["python", "-c", script], folder).rpartition("\0")[2]
        elif language == "text":
            _compare(page, text, printed)


def _run(words: list[str], folder: Path) -> str:
    done = subprocess.run(
        [*_PROGRAMS[words[0]], *words[1:]],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1", "PYTHONPATH": str(ROOT)},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, f"{shlex.join(words)}\n{done.stderr}"
    return done.stdout


def _compare(page: Path, shown: str, printed: str) -> None:
    assert agrees(shown, printed), f"{page.name} shows\n\n{shown}\nbut the output is\n\n{printed}"


def agrees(shown: str, printed: str) -> bool:
    """`...` stands for any text. Spacing is free, and a figure may differ in its last digit."""
    shown, printed = (" ".join(re.sub("─+", "─", text).split()) for text in (shown, printed))
    parts = re.split(rf"( ?\.\.\. ?|{_FIGURE})", shown)
    pattern = "".join(
        re.escape(part) if at % 2 == 0 else ".*?" if "..." in part else f"({_FIGURE})"
        for at, part in enumerate(parts)
    )
    found = re.fullmatch(pattern, printed)
    figures = [part for part in parts[1::2] if "..." not in part]
    return found is not None and all(map(_is_near, figures, found.groups()))


def _is_near(shown: str, printed: str) -> bool:
    expected, actual = (float(text.replace(",", "")) for text in (shown, printed))
    last_digit = 10.0 ** -len(shown.partition(".")[2])
    return abs(actual - expected) <= max(TOLERANCE * expected, 1.01 * last_digit)

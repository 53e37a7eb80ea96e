"""Set up a private environment in .venv, then run something in it. Needs only Python 3.11+.

python bootstrap.py demo     the demo; further arguments go to `pvmix demo`
python bootstrap.py test     the tests; further arguments go to pytest
python bootstrap.py lint     ruff, mypy and import-linter
python bootstrap.py docs     the manual, built strictly into site/
python bootstrap.py bench    the benchmarks; further arguments go to them
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
BIN = ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
# What each task needs installed, and the commands that it runs.
TASKS = {
    "demo": (".", [["pvmix", "demo"]]),
    "test": (".[test,docs]", [["pytest", "-n", "2", "--dist", "loadfile"]]),
    "lint": (
        ".[lint]",
        [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"]],
    ),
    "docs": (".[docs]", [["mkdocs", "build", "--strict"]]),
    "bench": (".[bench]", [["python", "-m", "benchmarks"]]),
}


def call(program: str, *arguments: str) -> None:
    code = subprocess.call([str(BIN / program), *arguments], cwd=ROOT)
    if code:
        sys.exit(code)


def install(task: str, requirement: str) -> None:
    """Install once for each state of pyproject.toml."""
    stamp = BIN.parent / f"installed-{task}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv; the first time takes a few minutes.", file=sys.stderr)
    if not any(BIN.glob("pip*")):
        venv.create(BIN.parent, with_pip=True)
    call("python", "-m", "pip", "install", "--quiet", "--editable", requirement)
    stamp.write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pvmix needs Python 3.11 or newer.")
    if len(sys.argv) < 2 or sys.argv[1] not in TASKS:
        sys.exit(__doc__)
    requirement, commands = TASKS[sys.argv[1]]
    install(sys.argv[1], requirement)
    for command in commands:
        call(*command, *sys.argv[2:])


if __name__ == "__main__":
    main()

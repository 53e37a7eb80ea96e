"""MkDocs hooks, which let pages that are written for the repository serve as the site too.

A file outside docs/ keeps its path from the repository's root, so `../data_lake/README.md`
becomes `data_lake/README.md`.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
# What the pages may link to outside docs/. Any other such link fails the build.
OUTSIDE = ("data_lake/README.md", "configs/*.yaml")
_FENCED = re.compile(r"(^```.*?^```)", re.DOTALL | re.MULTILINE)
_RELATIVE_LINK = re.compile(r"(?<=\]\()\.\./[^)#\s]+")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for path in sorted(path for pattern in OUTSIDE for path in ROOT.glob(pattern)):
        name = path.relative_to(ROOT).as_posix()
        files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    in_site = posixpath.dirname(page.file.src_uri)
    in_repository = Path(str(page.file.abs_src_path)).parent.relative_to(ROOT).as_posix()

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(in_repository, link[0]))
        return posixpath.relpath(target.removeprefix("docs/"), in_site or ".")

    parts = _FENCED.split(markdown)
    parts[::2] = [_as_on_github(_RELATIVE_LINK.sub(moved, prose)) for prose in parts[::2]]
    return "".join(parts)


def _as_on_github(prose: str) -> str:
    """Python-Markdown wants four spaces and blank lines in a list, and shows a pipe's escape."""
    prose = re.sub(r"(?m)^   (?=\S)", "    ", prose)
    prose = re.sub(r"(?m)^(    .*\n)(?=\d+\. )", r"\1\n", prose)
    return prose.replace(r"`\|`", "`|`")

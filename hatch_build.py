"""Builds the wheel with the internal packages under `pvmix`, so that no user's module hides them.

The repository keeps them at its top level, and so does an editable install.
"""

import ast
import re
import shutil
import tempfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PUBLIC, INTERNAL = "pvmix", "pvmix._internal"
# Functions whose first argument is a module's name.
TAKE_A_MODULE = ("files", "import_module", "find_spec", "PackageLoader")


class NestInternalPackages(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._staged = Path(tempfile.mkdtemp())
        if version == "editable":
            return
        root, packages = Path(self.root), self.config["internal"]
        nest = self._staged.joinpath(*INTERNAL.split("."))
        litter = shutil.ignore_patterns("__pycache__", ".*", "data_lake")
        shutil.copytree(root / PUBLIC, self._staged / PUBLIC, ignore=litter)
        for package in packages:
            shutil.copytree(root / package, nest / package, ignore=litter)
        modules = {
            ".".join(path.relative_to(nest).with_suffix("").parts).removesuffix(".__init__")
            for path in nest.rglob("*.py")
        }
        for path in self._staged.rglob("*.py"):
            path.write_bytes(nested(path.read_bytes(), modules))
        (nest / "__init__.py").write_text(
            '"""The internal packages. They may change at any time."""\n'
        )
        build_data["force_include"][str(self._staged / PUBLIC)] = PUBLIC

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._staged)


def nested(source: bytes, modules: Collection[str]) -> bytes:
    """The source with these modules named by their place in the wheel. Lines keep their numbers."""
    lines = source.splitlines(keepends=True)
    edits = {
        (node.lineno - 1, node.col_offset): (old, new)
        for parent in ast.walk(ast.parse(source))
        for node, old, new in _edits(parent, modules)
    }
    # From the end, so that the offsets of the remaining edits stay right.
    for (row, column), (old, new) in sorted(edits.items(), reverse=True):
        rest, count = re.subn(old.encode(), new.encode(), lines[row][column:], count=1)
        if not count:
            raise ValueError(f"cannot rename the module in {lines[row]!r}; write it on one line")
        lines[row] = lines[row][:column] + rest
    return b"".join(lines)


def _edits(node: ast.AST, modules: Collection[str]) -> Iterator[tuple[Any, str, str]]:
    """For each mention of a module: where it starts, a pattern from there, and the replacement."""
    before_text = r"""^\w?['"]+""", rf"\g<0>{INTERNAL}."
    match node:
        case ast.ImportFrom(module=str(name), level=0) if _package(name) in modules:
            yield node, r"^from +(?=\w)", f"from {INTERNAL}."
        case ast.Import(names=aliases):
            for alias in aliases:
                if (package := _package(alias.name)) in modules:
                    # Without `as`, an import binds its first name, which has to stay the same.
                    binding = "" if alias.asname else f"{INTERNAL}.{package} as {package}, "
                    yield alias, "^", f"{binding}{INTERNAL}."
        case ast.Constant(value=str(name)) if "." in name and name in modules:
            yield node, *before_text
        case ast.Call(
            func=ast.Name(id=function) | ast.Attribute(attr=function),
            args=[ast.Constant(value=str(name)) | ast.JoinedStr([ast.Constant(str(name)), *_]), *_],
        ) if function in TAKE_A_MODULE and _package(name) in modules:
            yield node.args[0], *before_text


def _package(module: str) -> str:
    return module.partition(".")[0]

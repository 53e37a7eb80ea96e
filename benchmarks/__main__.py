"""Run benchmarks, print their tables, and on request put them in docs/benchmarks.md."""

import argparse
import importlib

from benchmarks.harness import ROOT, SHARED
from docs.generate import fill

NAMES = (
    "commands",
    "session",
    "app",
    "solve",
    "candidates",
    "pvgis",
    "sam",
    "measured",
    "reading",
    "scenarios",
    "single_owner",
    "battery",
    "hybrid",
    "land",
    "sweep",
    "workers",
    "factory",
    "market",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; default: all")
    parser.add_argument("--long", action="store_true", help="add the 25-year peers (half an hour)")
    parser.add_argument("--write", action="store_true", help="rewrite the tables in the docs")
    options = parser.parse_args()
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    if not SHARED.is_dir():
        parser.error("the benchmarks need the reference cases and data in ../shared")
    for name in options.names or NAMES:
        table = importlib.import_module(f"benchmarks.{name}").run(options.long)
        print(f"\n{name}\n\n{table}", flush=True)
        if options.write:
            fill(ROOT / "docs" / "benchmarks.md", name, table)


main()

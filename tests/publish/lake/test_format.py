"""A released lake format keeps its columns. To change one, add a version and a migration."""

import json
from pathlib import Path

from publish.schema.registry import FORMAT_VERSION, RESULTS, TABLES


def test_the_result_tables_are_those_of_their_format_version():
    released = json.loads(Path(__file__).with_name(f"format-{FORMAT_VERSION}.json").read_text())
    current = {
        name: " ".join(f"{c.name}:{c.type}" for c in TABLES[name].columns) for name in RESULTS
    }
    assert {name: current.get(name) for name in released} == released

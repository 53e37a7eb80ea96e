"""`pvmix inspect`, and that every real file is taken for what it is."""

import pytest

from ingest.inspection import inspect
from model.errors import InputError

OPTIONS = ("timezone", "column", "unit", "year", "stamps")


def test_a_doubt_is_named_and_an_option_settles_it(cli, tmp_path):
    rows = [f"2024-06-01 {hour:02}:00;{hour},5" for hour in range(24)]
    (tmp_path / "p.csv").write_text("\n".join(["time;price EUR/MWh", *rows]))
    assert "timezone" in cli("inspect", "p.csv", code=2).stderr
    found = cli("inspect", "p.csv", "--timezone", "Europe/Madrid", "--json").document
    expected = {"kind": "prices", "rows": 24, "step_minutes": 60, "mean": 12, "warnings": []}
    expected |= {"start": "2024-05-31T22:00:00Z", "end": "2024-06-01T21:00:00Z"}
    assert {key: found[key] for key in expected} == expected
    assert "Europe/Madrid" in cli("inspect", "p.csv", "--timezone", "Europe/Madrid").stdout
    assert "--timezone" in cli("inspect", "p.csv", "--timezone", "Mars", code=2).stderr


def kind_of(path):
    if "prices" in path.parts or "tariffs" in path.parts or path.name.startswith("prices"):
        return "prices"
    return "load" if "load" in path.parts else "weather"


def test_every_real_file_is_recognised_or_its_doubt_is_named(shared):
    paths = [p.relative_to(shared) for p in (shared / "data").rglob("*") if p.is_file()]
    paths = [p for p in paths if p.suffix != ".md" and "header_and_footer" not in p.name]
    wrong = {}
    for path in paths:
        try:
            summary = inspect([str(shared / path)], None, {})
            if summary.kind != kind_of(path):
                wrong[path] = summary.kind
        except InputError as error:
            if not any(f"`{option}`" in str(error) for option in OPTIONS):
                wrong[path] = str(error)
    assert len(paths) > 100
    assert wrong == {}


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="--kind"):
        inspect(["x.csv"], "wind", {})

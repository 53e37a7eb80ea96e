"""Real files against the row counts and means that came with them."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.prices import describe_prices, is_prices
from ingest.sources import read_sources
from model.errors import InputError
from model.study.series import Reading
from tests.ingest.builders import source

# Where the notes give no single figure, or count otherwise: options, rows and mean.
SPECIAL = {
    "marginalpdbc_2024_bundle.zip": ({}, 8784, 63.04),
    "marginalpdbc_2025_bundle.zip": ({}, 14907, None),
    "PMD_20090601.txt": ({}, 24, 38.3),
    "export_PrecioMercadoSPOTDiario_2018-2019.csv": ({}, 17519, (57.29 + 47.68) / 2),
    "PRICES_APIDATOS_2021_10_30.json": ({}, 24, 124.53),
    "PRICES_APIDATOS_2021_10_31.json": ({"column": "PVPC"}, 25, 110.34),
    "older_DE-LU_2019.csv": ({}, 8760, 37.67),
    "ES_day_ahead_price.xml": ({}, 240, None),
    "DE_60M_15M_overlap.xml": ({}, 48, None),
    "Gro_handelspreise_202401010000_202501010000_Stunde.csv": (
        {"column": "Deutschland"},
        8784,
        78.51,
    ),
    "Greece_2025-2030_scenario_sample.xlsx": ({"timezone": "Europe/Brussels"}, 52584, None),
    "PRICES_ESIOS_1001_2021_10_31.json": ({}, 25, 110.34),
}


def test_every_file_gives_its_rows_and_mean(shared):
    noted = {}
    for folder in ("prices", "load"):
        for line in (shared / "data" / folder / "SOURCES.md").read_text("utf-8").splitlines():
            if line.startswith("| `"):
                name, _, rows, mean = (cell.strip(" `") for cell in line.split("|")[1:5])
                noted[name.split("/")[-1]] = rows, mean
    for path in [*shared.glob("data/prices/*/*"), *shared.glob("data/load/tariffs/*")]:
        rows, mean = noted[path.name]
        options, rows, mean = SPECIAL.get(path.name) or (
            {},
            int(rows),
            None if mean == "-" else mean,
        )
        sources = read_sources([str(path)])
        summary = describe_prices(sources, Reading(**options))
        assert is_prices(sources), path.name
        assert summary.rows == rows, path.name
        within = 0.05 if path.name.startswith("PMD") else 0.0051
        assert mean is None or summary.mean == pytest.approx(float(mean), abs=within), path.name


def test_matrices_have_no_span(shared):
    for path in shared.glob("data/derived/prices*"):
        summary = describe_prices(read_sources([str(path)]), Reading())
        assert (summary.rows, summary.start, summary.zone) == (25 * 8760, None, None)


@pytest.mark.parametrize(("name", "option"), [("smard/*", "column"), ("*/Greece*", "timezone")])
def test_a_doubt_names_its_option(shared, name, option):
    with pytest.raises(InputError, match=f"set `{option}`"):
        describe_prices(read_sources([str(shared / "data/prices" / name)]), Reading())


def test_load_is_not_taken_for_prices(shared):
    for path in shared.glob("data/load/*/*"):
        assert is_prices(read_sources([str(path)])) == (path.parent.name == "tariffs"), path.name


@pytest.mark.parametrize(
    "name",
    [
        "omie/*20241027.1",
        "omie/PMD*",
        "entsoe/FR*",
        "nordpool/*",
        "ember/*",
        "../load/*/PVPC_C*27*",
    ],
)
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.binary(max_size=3), st.integers(0, 40)), max_size=3
    ),
    kept=st.just(1) | st.floats(0, 1),
)
def test_mangled_and_cut_files_never_crash(shared, name, edits, kept):
    data = read_sources([str(shared / "data/prices" / name)])[0].data
    for share, inserted, removed in edits:
        at = int(share * len(data))
        data = data[:at] + inserted + data[at + removed :]
    sources = [source(data[: int(kept * len(data))])]
    is_prices(sources)
    with suppress(InputError):
        describe_prices(sources, Reading())

"""Curve files in every layout, and broken ones."""

import gzip
import io
import re
import zipfile
from datetime import UTC, date, datetime

import polars as pl
import pytest
import xlsxwriter
from polars.testing import assert_frame_equal
from pytest import approx

from ingest.market import read_curves
from ingest.market.omie import as_published
from ingest.market.technologies import read_technologies
from ingest.sources import Source
from model.errors import InputError
from tests.market_files import HOUR, cleared, marginal, omie, saved

DAY = omie()
TEXT = DAY.decode("latin-1")


def steps(data, name="curves.csv", **options):
    data = data if isinstance(data, bytes) else data.encode()
    return read_curves(Source(name, data), **options).steps()


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def test_offered_and_matched_rows_become_one_step():
    found, warnings = steps(DAY)
    first = found.filter(start=utc(2024, 1, 31, 23).timestamp() // 60)
    rows = first.select("unit", "is_offer", "offered_mw", "price_per_mwh", "matched_mw").rows()
    assert sorted(rows) == sorted((unit, side == "V", *rest) for unit, side, *rest in HOUR)
    assert first.filter(kind="flow")["unit"].to_list() == ["MIEU"]
    assert (len(found), warnings) == (24 * len(HOUR), [])


@pytest.mark.parametrize("quarters", [False, True])
def test_omies_own_files_take_the_quick_way(quarters):
    assert as_published(Source("day", omie(quarters=quarters))).table.cells["price"][0] == 1500


def in_english(text):
    return re.sub(r"(\d),(\d)", r"\1.\2", re.sub(r"(\d)\.(\d)", r"\1\2", text))


@pytest.mark.parametrize(
    "text",
    [
        "\ufeff" + TEXT.replace("\r\n", "\n"),
        in_english(TEXT),
        in_english(TEXT).replace(";", ","),
        re.sub(r",0+;", ";", TEXT.replace(".", "")),
        TEXT.replace(";", "\t"),
        TEXT.replace("01/02/2024", "2024-02-01"),
        TEXT.split("\r\n", 2)[2],
        TEXT.replace(";GAS1;", "; GAS1 ;").encode("latin-1"),
    ],
    ids=["utf-8", "points", "commas", "no zeros", "tabs", "iso dates", "no title", "padded"],
)
def test_a_file_saved_again_reads_the_same(text):
    assert_frame_equal(steps(text)[0], steps(DAY)[0])


def test_without_units_a_flow_is_what_is_matched_and_not_offered():
    book = [*HOUR[:2], ("SUN1", "V", 400, -500, 400), *HOUR[3:]]
    found, warnings = steps(omie(books={1: {"MI": book}}, units=False))
    lowest = found.filter(start=found["start"][0], price_per_mwh=-500)
    assert sorted(lowest.select("matched_mw", "kind").rows()) == [(50, "flow"), (400, "simple")]
    assert warnings == []


@pytest.mark.parametrize(
    ("day", "hours", "first"),
    [
        (date(2024, 3, 31), 23, utc(2024, 3, 30, 23)),
        (date(2024, 10, 27), 25, utc(2024, 10, 26, 22)),
    ],
)
@pytest.mark.parametrize("quarters", [False, True])
def test_periods_run_on_through_a_change_of_the_clocks(tmp_path, day, hours, first, quarters):
    run = cleared(tmp_path, saved(tmp_path, "day", omie(day, quarters=quarters)))
    start = run.periods["start"]
    assert (start[0], len(start)) == (first, hours * (4 if quarters else 1))
    assert start.diff().dt.total_minutes().drop_nulls().unique().to_list() == [
        15 if quarters else 60
    ]
    assert (run.total["hours"], run.total["volume_mwh"]) == (hours, 1000 * hours)


def test_marked_complex_orders_are_held_fixed_or_left_out(tmp_path):
    book = [
        ("TOWN", "C", 1000, 1500, 1000),
        ("BLOCK", "V", 600, 55, 600, "C01"),
        ("LOST", "V", 900, 70, 0, "C02"),
        ("X", "V", 0, 0, 100, "Imp FR"),
        ("SUN1", "V", 100, 10, 100),
        ("GAS1", "V", 250, 60, 200),
        ("GAS2", "V", 500, 100, 0),
    ]
    path = saved(tmp_path, "day", omie(books={1: {"MI": book}}, quarters=True))
    # The block stays, although the price falls under its own, and so it sells at a loss.
    more = cleared(tmp_path, path, add_mw=250).periods.row(0, named=True)
    assert (more["price_per_mwh"], more["new_price_per_mwh"]) == (60, 10)
    assert more["new_seller_surplus"] == approx((600 * (10 - 55) + 250 * 10) / 4)
    less = cleared(tmp_path, path, remove_units=["sun1"]).periods.row(0, named=True)
    assert (less["new_price_per_mwh"], less["low_price_per_mwh"]) == (100, 70)


def test_a_split_period_clears_each_zone_alone(tmp_path):
    spain = [*HOUR[1:], ("TOWN", "C", 900, 1500, 900), ("MIP", "C", 0, 1500, 100)]
    portugal = [
        ("LISBON", "C", 300, 1500, 300),
        ("MIE", "V", 0, -500, 100),
        ("DAM", "V", 400, 70, 200),
    ]
    curves = saved(tmp_path, "day", omie(books={2: {"ES": spain, "PT": portugal}}))
    prices = [saved(tmp_path, "marginalpdbc_20240201.1", marginal(portugal={2: 70}))]
    for zone, new, mean in ((None, [40, 70], 60), ("pt", [60, 0], 60 + 10 / 24)):
        run = cleared(tmp_path, curves, prices=prices, add_mw=260, zone=zone)
        split = run.periods[1:3]
        assert split["zone"].to_list() == ["ES", "PT"]
        assert split["price_per_mwh"].to_list() == [60, 70]
        assert split["new_price_per_mwh"].to_list() == new
        assert run.total["price_per_mwh"] == approx(mean)
        assert (run.total["added_mwh"], run.about["warnings"]) == (24 * 260, [])


def without(pattern):
    return re.sub(rf"(?m)^{pattern}.*\n", "", TEXT)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[: TEXT.index("13;01/02")], "ends after period 12 without OMIE's closing line"),
        (
            without("7;01/02/2024;MI;COAL1;V;300,0;40,00;C"),
            "period 7 has 700.0 MW of matched sales",
        ),
        (TEXT.replace("350,0", "35O,0", 1), "line 9.*is not a number"),
        (TEXT.replace("350,0", "-350,0", 1), "line 9: has a negative size"),
        (TEXT.replace("GAS1;V", "GAS1;X", 1), "line 9.*'X' is neither V nor C"),
        (TEXT.replace("\n24;", "\n25;"), "'25' lies past the end of its day"),
        (TEXT.replace("\n3;01/02/2024;MI", "\n3;01/02/2024;ES"), "period 3 has rows for ES,"),
        (TEXT.replace("\n3;01/02/2024", "\n3;31/02/2024"), "'31/02/2024' is not a date"),
        (TEXT.replace("Ofertada", "Otra"), "lacks OMIE's column of the state"),
        ("<html>Not found</html>", "is HTML"),
    ],
    ids=lambda value: value[:20],
)
def test_a_broken_file_is_refused(text, message):
    with pytest.raises(InputError, match=f"curves.csv.*{message}"):
        steps(text.encode("latin-1"))


def test_no_cut_gives_a_price():
    last_row = DAY.rindex(b";C;")
    for size in [*range(1, last_row, 311), *range(last_row - 60, last_row + 2, 3)]:
        with pytest.raises(InputError, match=r"curves\.csv"):
            steps(DAY[:size])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (without(";;;"), "lacks OMIE's closing line"),
        (without("24;"), "only a part of its day"),
        (without("9;"), "missing after .*, from 2024-02-01 07:00 to 2024-02-01 08:00 UTC"),
        (without("7;01/02/2024;MI;COAL1;V;300,0;40,00;O"), "matched for more than they offered"),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubt_is_stated(tmp_path, text, message):
    warnings = cleared(tmp_path, saved(tmp_path, "day", text)).about["warnings"]
    assert re.search(message, " ".join(warnings))


def test_zips_and_folders_with_a_later_version_and_a_missing_day(tmp_path):
    cheap = [("TOWN", "C", 10, 1500, 10), ("SUN1", "V", 400, 7, 10)]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("curva_pbc_uof_20240201.1", DAY[:500])
        archive.writestr("curva_pbc_uof_20240201.2", omie(books={1: {"MI": cheap}}))
    saved(tmp_path, "curves/curva_pbc_uof_202402.zip", buffer.getvalue())
    saved(
        tmp_path, "curves/old/curva_pbc_uof_20240130.1.gz", gzip.compress(omie(date(2024, 1, 30)))
    )
    run = cleared(tmp_path, tmp_path / "curves")
    assert run.periods["price_per_mwh"].to_list() == [60] * 24 + [7] + [60] * 23
    assert run.months.select("month", "hours").rows() == [(1, 24), (2, 24)]
    said = " ".join(run.about["warnings"])
    assert "20240201.1: is superseded" in said
    assert "from 2024-01-30 23:00 to 2024-01-31 23:00 UTC (24 hours" in said
    assert cleared(tmp_path, tmp_path / "curves").about["warnings"] == run.about["warnings"]


def test_two_files_for_one_day_are_refused_unless_they_are_the_same(tmp_path):
    first, same = (saved(tmp_path, name, DAY) for name in ("a", "b"))
    assert len(cleared(tmp_path, first, same).periods) == 24
    with pytest.raises(InputError, match="two sets of curves cover 2024-01-31 23:00 UTC"):
        cleared(tmp_path, first, saved(tmp_path, "c", omie(units=False)))


def test_prices_of_another_day_or_auction(tmp_path):
    curves = saved(tmp_path, "day", DAY)
    other = saved(tmp_path, "other", marginal(date(2024, 2, 2)))
    with pytest.raises(InputError, match="other: has no price for 2024-01-31 23:00 UTC"):
        cleared(tmp_path, curves, prices=[other])
    run = cleared(tmp_path, curves, prices=[saved(tmp_path, "low", marginal(spain={3: 12}))])
    assert run.periods["price_per_mwh"].unique().to_list() == [60]
    assert "does not clear the curves in 1 of 24 periods" in run.about["warnings"][0]


def table(header, *stamps):
    rows = [f"{stamp},{step}" for stamp in stamps for step in ("Buy,90.5,10", "sell,-3.25,20")]
    return "\n".join([f"{header},side,price,mw", *rows])


@pytest.mark.parametrize(
    ("text", "name", "first", "minutes"),
    [
        (table("start", "2025-06-21T10:00+09:00", "2025-06-21T10:30+09:00"), "a", (21, 1), 30),
        (table("start", "2025-06-21 10:00", "2025-06-21 11:00"), "a", (21, 8), 60),
        (table("date,hour", "2025-06-21,1", "2025-06-21,2"), "a", (20, 22), 60),
        (table("period", 1, 2), "steps_20250621.csv", (20, 22), 60),
        (table("period", *range(1, 97)), "2025-06-21.csv", (20, 22), 15),
    ],
    ids=["offsets", "local", "numbered", "undated", "quarters"],
)
def test_a_plain_table_says_when_in_several_ways(text, name, first, minutes):
    found, warnings = steps(text, name, timezone="Europe/Madrid")
    start = utc(2025, 6, *first).timestamp() // 60
    assert found.select("start", "minutes", "price_per_mwh", "is_offer", "offered_mw")[
        :3
    ].rows() == [
        (start, minutes, -3.25, True, 20),
        (start, minutes, 90.5, False, 10),
        (start + minutes, minutes, -3.25, True, 20),
    ]
    assert bool(warnings) == text.startswith("period")


def test_a_plain_table_states_its_units():
    text = table("start", "2025-06-21T10:00Z", "2025-06-21T10:30Z")
    file = read_curves(Source("a", text.replace("price,mw", "Price (JPY/kWh),MWh").encode()))
    assert file.rows.select("price_per_mwh", "mw").row(0) == (90_500, 20)
    assert file.currency == "JPY"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("period", 1, 2).replace("Buy", "maybe", 1), "line 2.*neither buy nor sell"),
        (
            table("period", 1, 2).rpartition("\n")[0],
            "line 4: its period lacks either offers or bids",
        ),
        (table("period", 1, 2).replace(",20", ",-20"), "line 3.*is below 0"),
        (table("period", 1, 2).replace("mw", "power"), "has no column 'mw'"),
        (table("start", *(f"2024-10-27 0{hour}:00" for hour in (1, 2, 2, 3))), "comes twice"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_doubtful_plain_table_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        steps(text, timezone="Europe/Madrid")


def test_a_column_that_is_passed_over_is_named():
    _, warnings = steps(table("start,area", "2025-06-21T10:00Z,north", "2025-06-21T10:00Z,south"))
    assert warnings == ["these columns are not used: 'area'"]


def test_several_zones_need_a_choice(tmp_path):
    path = saved(tmp_path, "steps.csv", table("period,zone", "1,north", "1,south"))
    with pytest.raises(InputError, match="set `zone` to one of north, south"):
        cleared(tmp_path, path)
    periods = cleared(tmp_path, path, zone="south", add_mw=50, at_price=-9).periods
    assert periods.select("zone", pl.col("new_price_per_mwh")).rows() == [
        ("north", -3.25),
        ("south", -9),
    ]


def test_omies_workbook_of_units_and_the_first_row_of_a_code():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "LISTADO DE UNIDADES")
        rows = [
            ("CODIGO", "DESCRIPCIÓN", "PORCENTAJE PROPIEDAD", "TIPO UNIDAD", "TECNOLOGÍA"),
            ("ABO1", "x", 50, "GENERACION", "Carbón de Importación"),
            ("ABO1", "x", 50, "GENERACION", "Nuclear"),
            ("MUEL", "x", 100, "GENERACION", "Hidráulica de Bombeo Puro"),
            ("W1", "x", 100, "GENERACION", "RE Tar. CUR Eólica"),
        ]
        for at, row in enumerate(rows, 3):
            sheet.write_row(at, 0, row)
    sources = [Source("a.xlsx", buffer.getvalue()), Source("b", b"unit;technology\nw1;pv\nx2;Peat")]
    expected = {"ABO1": "coal", "MUEL": "pumped_hydro", "W1": "wind", "X2": "peat"}
    assert read_technologies(sources) == expected

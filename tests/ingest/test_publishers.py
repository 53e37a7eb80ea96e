"""Prices and load as markets and meters publish them."""

import io
import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import groupby

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from ingest.inspection import inspect
from ingest.load import describe_load, is_load, read_load
from ingest.load.year import load_year
from ingest.prices import describe_prices, is_prices, life_prices
from ingest.prices.dated import dated_series
from ingest.prices.formats import read_sheets
from ingest.text import to_utf8
from model.errors import InputError
from model.study.series import Load, Reading
from tests.ingest.builders import slot, source, study_with
from tests.ingest.market_and_meter_files import LAYOUTS, Layout, across

# The eves of the clock changes in America, Europe and Australia, and days whose order is in doubt.
DAYS = [(2024, 3, 9), (2024, 11, 2), (2024, 3, 30), (2024, 10, 26), (2024, 10, 5), (2024, 2, 28)]


def prices(*texts, **options):
    sheets = read_sheets([source(text) for text in texts], options.get("column"))[0]
    return dated_series(sheets, Reading(**options), None)[0]


def load(text, site_zone=None, **options):
    return read_load([source(text)], Load(**options), site_zone)


def minutes(rows):
    return [row.utc.timestamp() // 60 for row in rows]


def sample(name, first=(2024, 5, 13), days=2):
    rows = LAYOUTS[name].rows(first, days)
    return rows, LAYOUTS[name].text(rows)


def assert_reads_back(layout, rows, data):
    series = (prices if layout.currency else load)(data, **layout.options)
    assert series.start.tolist() == minutes(rows)
    values = series.values[:, 0] if layout.currency else series.kwh
    assert values == pytest.approx([layout.factor * row.value for row in rows])
    assert [it for it in series.warnings if "multiplied" not in it] == []


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_publishers_file_is_recognised_and_read_across_clock_changes(name, tmp_path):
    layout = LAYOUTS[name]
    for first in DAYS[2:4] if "Europe" in layout.zone else DAYS[:2]:
        rows, text = sample(name, first, 3)
        assert_reads_back(layout, rows, text.encode(layout.encoding))
    (tmp_path / "file").write_bytes(text.encode(layout.encoding))
    found = inspect([str(tmp_path / "file")], None, layout.options)
    assert found.unit == (f"{layout.currency}/MWh" if layout.currency else "kWh per interval")


@given(
    name=st.sampled_from(list(LAYOUTS)),
    first=st.sampled_from(DAYS),
    encoding=st.sampled_from([None, "utf-8-sig", "utf-16"]),
    line_end=st.sampled_from(["\n", "\r\n", "\n\n"]),
    separator=st.sampled_from(",;\t"),
)
def test_a_file_saved_again_reads_the_same(name, first, encoding, line_end, separator):
    rows, text = sample(name, first, 3)
    text = text.replace(";" if ";" in text else ",", ";" if ";" in text else separator)
    data = text.replace("\n", line_end).encode(encoding or LAYOUTS[name].encoding)
    assert_reads_back(LAYOUTS[name], rows, data)


@settings(max_examples=100)
@given(
    name=st.sampled_from(list(LAYOUTS)),
    share=st.floats(0, 1).map(lambda share: share**3),
    cut=st.sampled_from([0, 1, 5, 60, 10**6]),
    junk=st.sampled_from(["", ";", ",", "\n", '"', "-", "99999999999999999999", "D", "é", "e400"]),
)
def test_a_mangled_file_is_read_or_refused(name, share, cut, junk):
    layout, text = LAYOUTS[name], sample(name, days=1)[1]
    at = int(share * len(text))
    sources = [source(text[:at] + junk + text[at + cut :])]
    is_prices(sources), is_load(sources)
    with suppress(InputError):
        (describe_prices if layout.currency else describe_load)(sources, Load(**layout.options))


@pytest.mark.parametrize("name", ["jepx", "ercot day-ahead", "aemo price and demand", "miso"])
def test_a_year_of_prices_serves_a_study(name):
    layout, (rows, text) = LAYOUTS[name], sample(name, (2023, 1, 1), 365)
    study = study_with({"prices.central": layout.options, "currency": layout.currency})
    (year,), warnings = life_prices(study.prices["central"], [source(text)], study)
    hour = [row.value for row in rows if f"{row.utc:%m %d %H}" == "07 05 11"]
    assert year[slot(7, 5, 11)] == pytest.approx(layout.factor * np.mean(hour))
    assert [it for it in warnings if "multiplied" not in it] == []


@pytest.mark.parametrize(("name", "zone"), [("nem12", "Australia/Sydney"), ("enedis r63", None)])
def test_a_year_of_load_serves_a_study(name, zone):
    rows, text = sample(name, (2023, 1, 1), 365)
    series = load(text, zone)
    total_kwh = LAYOUTS[name].factor * sum(row.value for row in rows)
    assert load_year(series, zone, 60)["load_kwh"].sum() == pytest.approx(total_kwh)
    assert series.warnings == []


@pytest.mark.parametrize("name", [name for name, it in LAYOUTS.items() if "column" in it.options])
def test_every_column_that_a_message_offers_can_be_read(name):
    text = sample(name)[1]

    def follow(column, depth=0):
        try:
            prices(text, column=column)
        except InputError as error:
            offered = re.findall("'(.+?)'", str(error).partition("set `column` to one of")[2])
            assert offered and depth < 2, error
            for each in offered:
                follow(each, depth + 1)

    follow(None)


def test_a_node_and_a_market_are_chosen_one_after_the_other():
    rows = (
        f"2024-05-13 {hour:02}:00Z,{node},{market},{hour + extra}\n"
        for hour in range(3)
        for node in "AB"
        for market, extra in (("DAM", 0), ("RTM", 10))
    )
    text = "time,node,market,price\n" + "".join(rows)
    with pytest.raises(InputError, match="one of 'B & DAM', 'B & RTM'"):
        prices(text, column="B")
    assert prices(text, column="B & RTM").values[0] == 10


@pytest.mark.parametrize(
    ("titles", "cells", "offered"),
    [
        ("Price Version,Price cap,DE", "1,3000,{}", "'Price cap', 'DE'"),
        ("congestion_price,loss_price", "1{0},{0}", "'congestion_price', 'loss_price'"),
        ("node_id,congestion price,DE", "7,1{0},{0}", "'node_id', 'congestion price', 'DE'"),
    ],
)
def test_a_constant_or_a_part_is_not_taken_for_the_price(titles, cells, offered):
    rows = "".join(f"2024-05-13 0{hour}:00Z,{cells.format(hour)}\n" for hour in range(3))
    with pytest.raises(InputError, match=f"one of {offered}$"):
        prices(f"time,{titles}\n{rows}")


def test_a_market_keeps_its_own_clock_unless_told_that_the_file_was_converted():
    rows, text = sample("aemo price and demand", (2024, 1, 13))
    series = prices(text, timezone="Australia/Sydney")
    assert series.start.tolist() == minutes(rows)
    assert "`clock: wall`" in series.warnings[0]
    assert prices(text, timezone="Australia/Sydney", clock="wall").start[0] == series.start[0] - 60
    assert prices(text, timezone="UTC").start[0] == series.start[0] + 600


def test_daily_files_that_give_their_date_in_a_title():
    rows, files = LAYOUTS["miso"].rows((2024, 7, 1), 2), []
    for day in (rows[:24], rows[24:]):
        lines = [f"N{at},Gennode,{part}{',1' * 24}" for at in range(12) for part in ("LMP", "MLC")]
        lines += [f"B.HUB,Hub,MCC{',2' * 24}", f"B.HUB,Hub,LMP,{across(day)}"]
        titles = "Node,Type,Value," + ",".join(f"HE {hour}" for hour in range(1, 25))
        above = f"Day Ahead Market ExPost LMPs\n{day[0].start:%m/%d/%Y}\n\n,,,All Hours are EST"
        files.append("\n".join([above, titles, *lines]))
    series = prices(*files, column="B.HUB", timezone="America/Chicago")
    assert series.start.tolist() == minutes(rows)
    assert series.values[:, 0].tolist() == [row.value for row in rows]


def workbook(sheets):
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        for title, text in sheets.items():
            sheet = book.add_worksheet(title)
            for at, line in enumerate(text.splitlines()):
                sheet.write_row(at, 0, line.split(","))
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["ercot day-ahead", "retailer"])
def test_a_sheet_a_month_is_one_series_and_a_sheet_a_zone_is_not(name):
    layout, (rows, text) = LAYOUTS[name], sample(name, (2024, 1, 30), 5)
    months = {it: layout.text(own) for it, own in groupby(rows, lambda row: f"{row.start:%b}")}
    assert_reads_back(layout, rows, workbook({"Notes": "None", **months, "Mar": layout.head}))
    others = [replace(row, value=row.value + 1) for row in rows]
    twice = workbook({"East": text, "South": layout.text(others)})
    (warning,) = (prices if layout.currency else load)(twice, **layout.options).warnings
    column = re.search("'South' is not.*set `column` to '(.*)'", warning)[1]
    assert_reads_back(replace(layout, options=layout.options | {"column": column}), others, twice)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("日時,電力量", "cp932"),
        ("时间,电价", "gb18030"),
        ("日期,電價", "cp950"),
        ("일자,가격", "cp949"),
        ("AÑO;DÍA;Energía;Precio (€/MWh);Müller", "cp1252"),
        ("Preço;Ação;Größe;Énergie;Été;øre;°C", "cp1252"),
    ],
)
def test_encodings(text, encoding):
    assert to_utf8(f"{text}\n1,2\n".encode(encoding)).decode() == f"{text}\n1,2\n"


def plain(stamp, step_minutes, first, zone="Europe/Vienna", head="time,Load (kWh)"):
    layout = Layout(zone, step_minutes, head, lambda day: "\n".join(map(stamp, day)))
    rows = layout.rows(first, 3)
    return rows, layout.text(rows)


@pytest.mark.parametrize("step_minutes", [15, 60])
@pytest.mark.parametrize("first", DAYS[2:4])
def test_a_clock_change_shows_that_stamps_are_ends(first, step_minutes):
    step = timedelta(minutes=step_minutes)
    rows, text = plain(lambda r: f"{r.start + step:%F %H:%M},{r.value}", step_minutes, first)
    series = load(text, "Europe/Vienna")
    assert (series.start.tolist(), series.warnings) == (minutes(rows), [])
    assert series.kwh.tolist() == [row.value for row in rows]


@pytest.mark.parametrize("side", ["start", "end"])
def test_24_hours_every_day_are_read_on_the_wall_clock(side):
    stamp = f"{{0.{side}:%F %H:%M}},{{0.number}}".format
    text = Layout("UTC", 60, f"{side},kWh", lambda day: "\n".join(map(stamp, day)))
    text = text.text(text.rows((2024, 3, 30), 213))
    for read, value in ((load, lambda it: it.kwh), (prices, lambda it: it.values[:, 0] / 1000)):
        series = read(text, timezone="Europe/Vienna")
        noon = datetime(2024, 7, 1, 10, tzinfo=UTC).timestamp() // 60
        assert value(series)[series.start == noon] == 13
        assert value(series)[24:28].tolist() == [1, 2, 4, 5]
        assert series.is_filled.sum() == 1
        assert re.search("line 28: .* clocks skip.*`clock: elapsed`", series.warnings[0])
        assert "skip" not in str(read(text, timezone="Europe/Vienna", clock="wall").warnings)
        series = read(text, timezone="Europe/Vienna", clock="elapsed")
        assert value(series)[series.start == noon] == 12
        assert not series.is_filled.any()


def test_a_spring_day_that_keeps_the_skipped_hour_and_lacks_the_next():
    rows, text = sample("green button", DAYS[0], 3)
    series = load(text.replace("03-10,03:00,03", "03-10,02:00,02"), "America/Los_Angeles")
    assert series.start.tolist() == minutes(rows)
    assert series.kwh.tolist() == [row.value for row in rows]


def test_rows_from_midnight_outrank_the_likeness_to_a_spanish_meter():
    line = "{0.start:%F %H:%M},{0.start.hour},{0.value}".format
    rows, text = plain(line, 15, (2024, 5, 13), head="fecha_hora,hora,consumo_kWh")
    assert load(text).start.tolist() == minutes(rows)
    assert load(text, stamps="end").start[0] == minutes(rows)[0] - 15


def test_quarters_that_end_at_midnight_are_ends_and_hours_are_in_doubt():
    line = "{0.end:%F %H:%M},{0.value}".format
    for step_minutes, side, other in ((15, "end", "start"), (60, "start", "end")):
        rows, text = plain(line, step_minutes, (2024, 5, 13))
        series = load(text, "Europe/Vienna")
        assert f"as the {side}s of intervals; set `stamps` to `{other}`" in series.warnings[0]
        assert series.start[0] == load(text, "Europe/Vienna", stamps=side).start[0]
        assert load(text, "Europe/Vienna", stamps="end").start.tolist() == minutes(rows)


def test_real_time_prices_whose_seconds_were_cut_off():
    rows, text = sample("nyiso real-time")
    text = re.sub(r':\d\d"', '"', text.replace("13/2024 12:01:40", "13/2024 12:00:40"))
    series = prices(text, column="N.Y.C.")
    assert series.start.tolist() == minutes(rows)
    assert "shares its minute" in series.warnings[0]


def test_a_unit_in_full_width_letters():
    rows = "\n2024-05-13 00:00Z,2\n2024-05-13 01:00Z,2"
    assert prices(f"日時,価格（円／ｋＷｈ）{rows}".encode("cp932")).values[0] == 2000
    assert load(f"日時,使用量（Ｗｈ）{rows}".encode("cp932")).kwh[0] == 0.002


def test_a_day_may_end_at_one_minute_to_midnight():
    def line(row):
        return f"{row.start:%F} {row.end:%H:%M},{row.value}".replace("00:00", "23:59")

    rows, text = plain(line, 15, (2024, 5, 13))
    assert load(text, "Europe/Vienna").start.tolist() == minutes(rows)


def test_of_two_columns_of_stamps_the_sound_one_is_read():
    def line(row):
        return f"{row.start.replace(fold=0).astimezone(UTC):%F %T},{row.start},{row.value}"

    rows, text = plain(line, 60, DAYS[3], head="datetime_utc,datetime,price")
    series = prices(text)
    assert series.start.tolist() == minutes(rows)
    assert "so 'datetime' is read" in series.warnings[0]


def test_nem12_channels_steps_and_faults():
    rows, text = sample("nem12", days=40)
    finer = Layout("Australia/Brisbane", 5, "", LAYOUTS["nem12"].lines)
    later = finer.rows((2024, 6, 22), 1)
    assert load(text + finer.text(later)).start.tolist() == minutes(rows + later)
    volts = finer.text(finer.rows((2024, 5, 13), 1)).replace(",E1,E1,", ",V1,V1,")
    assert load(text + volts).start.tolist() == minutes(rows)
    assert "'B1' is not all zero" in load(text.replace(".000", ".125")).warnings[0]
    second = text.replace(".000", ".125").replace("B1,B1", "E2,E2")
    assert "'E2' is not" in load(second).warnings[0]
    assert load(second, column="E2").kwh[0] == 0.125
    assert load(text.replace("400,1,48,A", "400,3,4,N", 2)).is_filled.sum() == 2
    with pytest.raises(InputError, match="line 3: has 47 values"):
        load(text.replace(".000,", "", 1))
    with pytest.raises(InputError, match="`column` to one of '6000000002', '6000000001'"):
        load(text.replace("6000000001", "6000000002") + "\n" + text)
    exported = "\n".join(text.split("\n")[:3]).replace(".000", ".125")
    with pytest.raises(InputError, match=r"sent to the grid.*`column` to 'B1'"):
        load(exported)
    assert load(exported, column="B1").kwh[0] == 0.125


def test_green_buttons_xml():
    def entries(number, flow, unit, value):
        readings = "".join(
            f"<e:IntervalReading><e:timePeriod><e:start>{1715583600 + 3600 * at}</e:start>"
            f"</e:timePeriod><e:value>{value}</e:value></e:IntervalReading>"
            for at in range(24)
        )
        return (
            f'<entry><link rel="self" href="T/{number}"/><e:ReadingType><e:uom>{unit}</e:uom>'
            f"<e:flowDirection>{flow}</e:flowDirection><e:powerOfTenMultiplier>-3"
            "</e:powerOfTenMultiplier></e:ReadingType></entry>"
            f'<entry><link rel="related" href="T/{number}"/><link rel="related" href="B/{number}"/>'
            f'<e:MeterReading/></entry><entry><link rel="up" href="B/{number}"/>{readings}</entry>'
        )

    body = entries(1, 19, 72, 5) + entries(2, 1, 72, 750_000) + entries(3, 1, 169, 9)
    text = (
        f'<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">{body}</feed>'
    )
    series = load(text)
    assert is_load([source(text)])
    assert (series.start[0], series.kwh.tolist()) == (1715583600 // 60, [0.75] * 24)
    assert "'received' is not all zero" in series.warnings[0]
    with pytest.raises(InputError, match="damaged XML"):
        load(text[:-20])


# fmt: off
SAMPLES = [
    ("jepx.csv", {"column": "システムプライス"}, "prices", 96, "2024-05-12 15", 10_000),
    ("jepx.csv", {"column": "ƒVƒXƒeƒ€"}, "prices", 96, "2024-05-12 15", 10_000),
    ("nyiso_oasis.csv", {}, "prices", 48, "2024-05-13 04", 30),
    ("nyiso_realtime.csv", {}, "prices", 288, "2024-05-13 04", 50.0011),
    ("pjm.csv", {}, "prices", 48, "2024-05-13 04", 40),
    ("ercot_months.xlsx", {"column": "HB_ONE"}, "prices", 96, "2025-01-30 06", 30),
    ("aemo_mms.csv", {"column": "RRP"}, "prices", 576, "2024-05-12 14", 60.5),
    ("pse_rce.csv", {}, "prices", 48, "2024-05-12 22", 400),
    ("enedis_conso_heure.csv", {}, "load", 96, "2024-05-12 22", 0.3),
    ("green_button.csv", {"timezone": "America/Los_Angeles"}, "load", 95, "2024-03-09 08", 0.56316),
    ("meter_kwh.csv", {}, "load", 48, "2024-05-12 21", 1.5),
    ("lastgang_end_stamps.csv", {"timezone": "Europe/Vienna"}, "load", 284, "2022-03-25 23", 27.5),
    ("nem12.csv", {}, "load", 96, "2024-05-12 14", 0.25),
    ("day_by_48_load.csv", {}, "load", 336, "2024-05-12 14", 0.25),
]
# fmt: on


@pytest.mark.parametrize(("name", "options", "kind", "rows", "start", "mean"), SAMPLES)
def test_the_samples_give_their_values(shared, name, options, kind, rows, start, mean):
    found = inspect([str(shared / "samples/formats/made" / name)], None, options)
    assert (found.kind, found.rows, f"{found.start:%Y-%m-%d %H:%M}") == (kind, rows, f"{start}:00")
    assert found.mean == pytest.approx(mean, rel=1e-5)


@pytest.mark.parametrize("cents", ["snt", "paise", "gr", "USc"])
def test_each_countrys_cents_are_hundredths(cents):
    rows = "".join(f"2024-05-13 {hour:02}:00,{5 + hour % 2}\n" for hour in range(24))
    found = describe_prices([source(f"time,Price ({cents}/kWh)\n{rows}")], Reading(timezone="UTC"))
    assert found.mean == pytest.approx(55)


@pytest.mark.parametrize("title", ["OR 10 Min Sync", "30 Minute Reserve", "Min Price Zone"])
def test_a_title_that_mentions_minutes_is_no_part_of_the_stamp(title):
    rows = "".join(f"2024-05-13,{hour},{20.5 + hour},4\n" for hour in range(1, 25))
    text, reading = f"Date,Hour,HOEP,{title}\n{rows}", Reading(timezone="UTC", column="HOEP")
    assert describe_prices([source(text)], reading).start.minute == 0

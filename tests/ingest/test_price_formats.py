import gzip
import io
import json
import zipfile
from datetime import UTC, datetime, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest import limits
from ingest.prices import describe_prices
from ingest.prices.dated import dated_series
from ingest.prices.formats import read_sheets
from ingest.sources import read_sources
from model.errors import InputError
from model.study.series import Reading
from tests.ingest.builders import MADRID, source


def days_from(month, day, zone=MADRID, step_minutes=60):
    start, end = (
        (datetime(2023, month, day, tzinfo=zone) + timedelta(days)).astimezone(UTC)
        for days in (0, 3)
    )
    step = timedelta(minutes=step_minutes)
    return [(start + step * count).astimezone(zone) for count in range((end - start) // step)]


def read(text, **options):
    series, _ = dated_series(read_sheets([source(text)])[0], Reading(**options), None)
    return series.start.tolist(), series.values[:, 0].tolist()


def expected(times):
    return [time.timestamp() // 60 for time in times], [7.5 * at - 40 for at in range(len(times))]


TIMES = days_from(10, 28)
ROWS = list(zip(TIMES, expected(TIMES)[1], strict=True))

# The header, and a row's cells from its start, its end and its place in the day.
LAYOUTS = {
    "start": ("Time", lambda t, end, n: f"{t:%d.%m.%Y %H:%M}"),
    "offset": ("Time", lambda t, end, n: t.isoformat()),
    "end": ("Interval end", lambda t, end, n: f"{end:%Y-%m-%d %H:%M}"),
    "from 1": ("Fecha|Periodo", lambda t, end, n: f"{t:%d/%m/%Y}|{n + 1}"),
    "from 0": ("Date|Period", lambda t, end, n: f"{t:%Y%m%d}|{n}"),
    "parts": ("Year|Month|Day|Period", lambda t, end, n: f"{t:%Y|%m|%d}|{n + 1}"),
    "minutes": ("Date|Hour|Minute", lambda t, end, n: f"{t:%Y-%m-%d|%H|%M}"),
}


@given(
    layout=st.sampled_from(list(LAYOUTS)),
    zone=st.sampled_from(
        ["Europe/Madrid", "Europe/London", "Asia/Kolkata", "America/Chicago", "UTC"]
    ),
    first_day=st.sampled_from([(3, 25), (10, 28), (3, 11), (6, 20)]),
    step_minutes=st.sampled_from([60, 30, 15]),
    marks=st.sampled_from([",.", ";,", "\t,", ";."]),
    encoding=st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_layout_and_zone_reads_back(layout, zone, first_day, step_minutes, marks, encoding):
    times = days_from(*first_day, ZoneInfo(zone), step_minutes)
    header, cells = LAYOUTS[layout]
    values, lines = iter(expected(times)[1]), [f"{header}|Price (€/MWh)"]
    for _, day in groupby(times, datetime.date):
        for at, time in enumerate(day):
            end = (time.astimezone(UTC) + timedelta(minutes=step_minutes)).astimezone(time.tzinfo)
            lines.append(f"{cells(time, end, at)}|{str(next(values)).replace('.', marks[1])}")
    text = "\r\n".join(lines).replace("|", marks[0]).encode(encoding)
    assert read(text, timezone=zone, date_order="day_first") == expected(times)


@pytest.mark.parametrize("first_day", [(3, 25), (10, 28)])
@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: f"{t:%F};{t.hour + 1}",
        lambda t: f"{t:%F};{t.hour:02}-{t.hour + 1:02}",
        lambda t: f"{t:%F};{t.hour + 1:02}:00",
        lambda t: f"{t:%F} {t.hour + 1:02}:00;",
        lambda t: f"{t:%F} {(t.hour + 1) % 24:02}:00;",
    ],
)
def test_hours_labelled_by_the_wall_clock(first_day, stamp):
    times = days_from(*first_day)
    rows = (f"{stamp(t)};{v}\n" for t, v in zip(times, expected(times)[1], strict=True))
    assert read("Date;Hour;Price\n" + "".join(rows), timezone="Europe/Madrid") == expected(times)


@pytest.mark.parametrize("title", ["{}", "H{}", "Hour {}", "{:02}:00"])
def test_day_by_24(title):
    lines = [",".join(["Date", *map(title.format, range(1, 26))])]
    for day, rows in groupby(ROWS, lambda row: row[0].date()):
        lines.append(",".join([str(day), *(str(value) for _, value in rows)]))
    assert read("\n".join(lines), timezone="Europe/Madrid") == expected(TIMES)


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        (
            "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions;France [€/MWh]",
            "{t:%b %d, %Y %I:%M %p};{t:%b %d, %Y %I:%M %p};{v:,.2f};-",
            None,
        ),
        (
            "id;name;geoid;geoname;value;datetime",
            "600;Precio Portugal;1;Portugal;1;{iso}\n600;Precio España;3;España;{v};{iso}",
            None,
        ),
        (
            "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)",
            "Spain,ESP,{utc:%F %T},{t:%F %T},1\nAustria,AUT,{utc:%F %T},{t:%F %T},{v}",
            "austria",
        ),
        (
            "MTU (UTC),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)",
            "{utc:%d/%m/%Y %T},BZN|DE,Sequence 2,1,2\n{utc:%d/%m/%Y %T},BZN|DE,Sequence 1,{v},3",
            None,
        ),
        (
            'Date (GMT+1),Load,Day Ahead Auction (DE-LU)\n,Power (MW),"Price (EUR/MWh, EUR/tCO2)"',
            "{iso},5000,{v}",
            None,
        ),
        (
            "Delivery Start (CET);Delivery End (CET);SE3 Price (EUR);SE4 Price (EUR)",
            "{t:%d.%m.%Y %T};{t:%d.%m.%Y %T};1;{v}",
            "SE4",
        ),
    ],
)
def test_publishers_tables(header, row, column):
    rows = (row.format(t=t, v=v, iso=t.isoformat(), utc=t.astimezone(UTC)) for t, v in ROWS)
    assert read("\n".join([header, *rows]), column=column) == expected(TIMES)


def test_json_by_area_and_by_column():
    entries = [
        {"deliveryStart": t.isoformat(), "entryPerArea": {"FI": v, "EE": 1}} for t, v in ROWS
    ]
    assert read(json.dumps({"multiAreaEntries": entries}), column="FI") == expected(TIMES)
    columns = {"unix_seconds": [int(t.timestamp()) for t in TIMES], "price": expected(TIMES)[1]}
    assert read(json.dumps(columns | {"unit": "EUR / MWh"})) == expected(TIMES)


def test_merged_hours_are_split():
    rows = [
        f"{t.isoformat()},{100 if t.hour == 2 and t.day == 29 else 50}" for t in TIMES if not t.fold
    ]
    assert read("\n".join(["time,price", *rows])) == (expected(TIMES)[0], [50] * 73)


def test_omie_versions_sides_and_cuts():
    def day(price):
        rows = "".join(f"2024;06;12;{hour};9.5;{price};\n" for hour in range(1, 25))
        return f"MARGINALPDBC;\n{rows}*\n"

    files = [source(day(10 * version), f"marginalpdbc_20240612.{version}") for version in (1, 2)]
    summary = describe_prices(files, Reading())
    assert summary.mean == 20
    assert "superseded" in summary.warnings[0]
    assert describe_prices(files, Reading(column="PT")).mean == 9.5
    with pytest.raises(InputError, match="cut short"):
        read(day(10)[:-30])


def test_xml_takes_the_day_ahead_auction_and_no_entities():
    series = (
        "<TimeSeries><contract_MarketAgreement.type>{}</contract_MarketAgreement.type>"
        "<curveType>A03</curveType><Period><timeInterval><start>2024-01-01T00:00Z</start>"
        "<end>2024-01-01T03:00Z</end></timeInterval><resolution>PT60M</resolution><Point>"
        "<position>1</position><price.amount>{}</price.amount></Point></Period></TimeSeries>"
    )
    text = f"<d>{series.format('A07', 9)}{series.format('A01', 5)}</d>"
    assert read(text)[1] == [5, 5, 5]
    assert read(text, column="intraday")[1] == [9, 9, 9]
    with pytest.raises(InputError, match="DOCTYPE"):
        read('<!DOCTYPE d [<!ENTITY a "5">]>' + text)


@pytest.mark.parametrize("kind", ["file", "gzip", "members", "rows", "xlsx", "parquet"])
def test_limits(kind, monkeypatch, tmp_path):
    monkeypatch.setattr("ingest.sources.MOST_FILE_BYTES", 50_000)
    monkeypatch.setattr("ingest.tables.unpack.MOST_UNPACKED_BYTES", 100_000)
    monkeypatch.setattr("ingest.tables.unpack.MOST_FILES", 20)
    monkeypatch.setattr(limits, "MOST_ROWS", 50)
    buffer, frame = io.BytesIO(), pl.DataFrame({"price": range(60)})
    if kind == "members":
        with zipfile.ZipFile(buffer, "w") as archive:
            for count in range(21):
                archive.writestr(f"{count}.csv", "1")
    elif kind in ("file", "gzip"):
        buffer.write(gzip.compress(b"1" * 200_000, 9 * (kind == "gzip")))
    else:
        {"rows": frame.write_csv, "xlsx": frame.write_excel, "parquet": frame.write_parquet}[kind](
            buffer
        )
    (tmp_path / "file").write_bytes(buffer.getvalue())
    with pytest.raises(InputError, match="more than the limit"):
        describe_prices(read_sources([str(tmp_path / "file")]), Reading())

import gzip
import io
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.tables import read_tables
from ingest.tables.numbers import numbers
from ingest.tables.stamps import read_stamps
from model.errors import InputError
from tests.ingest.builders import MADRID, local_year, source

# 28 to 30 October 2023, with the day of 25 hours.
TIMES = local_year(2023)[7199:7272]
MINUTES = [int(time.timestamp()) // 60 for time in TIMES]
VALUES = [round(37.25 * count - 500, 2) for count in range(len(TIMES))]
PLAIN = "time,price\n" + "".join(
    f"{t.isoformat()},{v}\n" for t, v in zip(TIMES, VALUES, strict=True)
)


def read(data, zone="Europe/Madrid", **options):
    (table,) = read_tables([source(data)])
    values = numbers(table, len(table.header) - 1, decimal=options.get("decimal"))
    return read_stamps(table, zone, options.get("date_order")).minute.tolist(), values.tolist()


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", " ")]),
    spelling=st.sampled_from(
        [
            "%Y-%m-%dT%H:%M:%S%z",
            "%Y/%m/%d %H:%M",
            "%d.%m.%Y %H:%M",
            "%d/%m/%y %H:%M:%S",
            "%m/%d/%Y %I:%M %p",
            "%b %d, %Y %H:%M",
            "%d-%b-%Y %H:%M",
            "%Y%m%d:%H%M",
        ]
    ),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    titles=st.sampled_from([[], ["Prices for 2023", ""], ["Source: Bolsa de Energía"]]),
    footers=st.sampled_from([[], ["", "© 2024 Somebody"], ["Total{}12"]]),
    is_reversed=st.booleans(),
)
def test_any_dialect_reads_back(
    encoding, separator, marks, spelling, line_end, titles, footers, is_reversed
):
    def row(time, value):
        number = f"{value:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]})
        cells = time.strftime(spelling), number
        return separator.join(f'"{cell}"' if separator in cell else cell for cell in cells)

    order = slice(None, None, -1 if is_reversed else 1)
    rows = list(map(row, TIMES, VALUES))[order]
    lines = [*titles, f"Time{separator}Price (€/MWh)", *rows[:9], "", *rows[9:]]
    text = line_end.join(lines + [footer.format(separator) for footer in footers])
    assert read(text.encode(encoding)) == (MINUTES[order], VALUES[order])


@pytest.mark.parametrize("kind", ["gzip", "zip", "xlsx", "parquet"])
def test_containers(kind):
    buffer = io.BytesIO()
    frame = pl.DataFrame({"time": [time.replace(tzinfo=None) for time in TIMES], "price": VALUES})
    if kind == "gzip":
        buffer.write(gzip.compress(PLAIN.encode()))
    elif kind == "zip":
        with zipfile.ZipFile(buffer, "w") as archive:
            archive.writestr("prices.csv", PLAIN)
            archive.writestr("__MACOSX/._prices.csv", b"\0")
    elif kind == "xlsx":
        frame.write_excel(buffer, position="B3")
    else:
        utc = pl.from_epoch(pl.Series(MINUTES) * 60).dt.replace_time_zone("UTC")
        frame.with_columns(time=utc.dt.convert_time_zone("Asia/Kolkata")).write_parquet(buffer)
    assert read(buffer.getvalue()) == (MINUTES, VALUES)
    with pytest.raises(InputError):
        read(buffer.getvalue()[:-30])


def test_date_and_time_in_two_columns():
    rows = [f"{time:%d.%m.%Y;%H:%M};{value}" for time, value in zip(TIMES, VALUES, strict=True)]
    assert read("\n".join(["Date;Time;Price", *rows])) == (MINUTES, VALUES)


@pytest.mark.parametrize(
    ("title", "zone", "hours_ahead"),
    [("time", "Europe/Lisbon", 1), ("time (UTC)", "Europe/Madrid", 0), ("MTU (CET)", None, 2)],
)
def test_the_title_beats_the_given_zone(title, zone, hours_ahead):
    (minute,), _ = read(f"{title},price\n1999-07-01 12:00,1\n", zone)
    assert datetime(1970, 1, 1) + timedelta(minutes=minute) == datetime(
        1999, 7, 1, 12 - hours_ahead
    )


def test_no_zone_is_guessed():
    with pytest.raises(InputError, match="states no time zone"):
        read("time,price\n2023-07-01 12:00,1\n", None)
    with pytest.raises(InputError, match=r"line 3.*clocks skip in Europe/Madrid"):
        read("time,price\n2023-03-26 01:00,1\n2023-03-26 02:00,1\n")


def test_doubts_are_raised_and_options_settle_them():
    dates = "time;price\n01/02/2024 00:00;1\n01/02/2024 01:00;2\n"
    with pytest.raises(InputError, match=r"line 2.*day or the month first"):
        read(dates)
    february = datetime(2024, 2, 1, tzinfo=MADRID).timestamp() / 60
    assert read(dates, date_order="day_first")[0][0] == february
    thousands = "time;price\n2024-02-01 00:00;1.234\n2024-02-01 01:00;987\n"
    with pytest.raises(InputError, match=r"line 2.*'1\.234' may have a decimal mark"):
        read(thousands)
    assert read(thousands, decimal=",")[1] == [1234, 987]
    assert read(thousands, decimal=".")[1] == [1.234, 987]


@pytest.mark.parametrize("line", [2, 30, 74])
@pytest.mark.parametrize(
    "row",
    ["{time},abc", "{time},", "{time},12,5", "{time},inf", "soon,3", ",3", "2023-02-30 00:00,3"],
)
def test_a_broken_row_is_named(line, row):
    lines = PLAIN.splitlines()
    lines[line - 1] = row.format(time=TIMES[line - 2].isoformat())
    with pytest.raises(InputError, match=rf"file\.csv, line {line}\b"):
        read("\n".join(lines))


@given(
    st.lists(st.tuples(st.integers(0, 300), st.binary(max_size=3), st.integers(0, 40)), max_size=5)
)
def test_a_mangled_file_never_crashes(edits):
    data = PLAIN.encode()[:300]
    for at, inserted, removed in edits:
        data = data[:at] + inserted + data[at + removed :]
    with suppress(InputError):
        read(data)

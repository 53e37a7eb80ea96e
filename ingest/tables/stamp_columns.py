"""Which columns say when a row is."""

import re
from dataclasses import dataclass

from ingest.tables.cells import Kind, kind_of
from ingest.tables.table import Table
from ingest.tables.titles import spaced

CLOCK_START = r"\d{1,2}[:h]\d\d|[ T]\d{1,2}\.\d\d(\.\d\d)?$"
# A workbook dates a bare time of day on its day zero, in 1899 or 1904, and 24:00 on the next.
DAY_ZERO = r"^(1899-12-3[01]|1900-01-01|1904-01-0[12]) "
# 7, 7.0, 07:00, H7, Hour 3B, H7Q2, 06-07, 02X, 7시.
PERIOD = (
    r"(?i)^(?:[a-z]{1,7}[ _]?)?(?P<number>[0-9]{1,3})"
    r"(?:[.,]0+|:00|[abhx*時时시]|q(?P<quarter>[1-4]))?"
    r"(?:\s*(?:[-–]|a|to)\s*(?P<until>[0-9]{1,2})h?)?$"
)
_TIME_WORDS = re.compile(r"(?i)time|date|fecha|datum|zeit|epoch|start|utc|unix|^d[aií][ya]")
_START_WORDS = re.compile(r"(?i)start|begin|(?<![a-z])(from|von|ab|d[ée]but|inicio|desde)(?![a-z])")
_END_WORDS = re.compile(
    r"(?i)(?<![a-z])(end|ending|to|until|bis|ende|fin|hasta)(?![a-z])|endtime|intervalend"
)
_COMPACT_DAY = r"^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\.0+)?$"
_YEAR = r"year|yr|yyyy|a[ñn]o|anio|jahr|ann[ée]e|anno|年|년"
_MONTH = r"month|mo|m[eê]s|monat|mois|mese|月|월"
_DAY = r"day|dy|d[ií]a|tag|jour|giorno|日|일"
_HOUR = r"hours?|hr|he|h|horas?|stunde|heures?|ora|uur|godzina|時|时|小时|시|시간"
_NUMBERED = r"period[oe]?|per[ií]odo|interval|mtu|slot|time|isp|sp|時刻コード|時刻|时刻|时段|時段"
_QUARTER = r"quarter|cuarto|qh|viertelstunde"


@dataclass(frozen=True)
class StampColumns:
    # The date or, with `month_day`, the year.
    date: int
    # Set where the time of day has a column of its own.
    clock: int | None = None
    # Set where a number gives the hour or the period of the day.
    period: int | None = None
    month_day: tuple[int, ...] = ()
    # Either one divides the hour in `period`.
    minute: int | None = None
    quarter: int | None = None

    @property
    def used(self) -> list[int]:
        columns = (self.date, *self.month_day, self.clock, self.period, self.minute, self.quarter)
        return [column for column in columns if column is not None]


def names_an_end(title: str) -> bool:
    return bool(_END_WORDS.search(spaced(title)))


def names_a_start(title: str) -> bool:
    return bool(_START_WORDS.search(spaced(title)))


def other_stamps(table: Table, columns: StampColumns) -> list[StampColumns]:
    """The further columns that hold both a date and a time."""
    others = (at for at in range(len(table.header)) if at not in columns.used)
    return [StampColumns(at) for at in others if _holds_dates(table, at) and has_clock(table, at)]


def stamp_columns(table: Table) -> StampColumns | None:
    """Where the stamps are. Of several columns, a start beats an end and UTC beats local time."""
    firsts = {at: table.first(at) for at in range(len(table.header))}
    clocks = [at for at, cell in firsts.items() if re.match(rf"{DAY_ZERO}|\d{{1,2}}:\d\d", cell)]
    dates = [at for at in firsts if at not in clocks and _holds_dates(table, at)]
    dates = dates or [at for at in firsts if _holds_compact_days(table, at)]

    def rank(column: int) -> tuple[bool, ...]:
        title = table.header[column]
        is_timed = has_clock(table, column)
        # One time on every row is that of the download, or an edge of its span.
        is_constant = is_timed and len(dates + clocks) > 1 and not table.varies(column)
        is_utc = re.search("(?i)utc|gmt", title)
        return not (clocks or is_timed), is_constant, names_an_end(title), not is_utc

    if dates:
        date, month_day = min(dates, key=rank), []
        if has_clock(table, date):
            return StampColumns(date)
    else:
        found = [_titled(table, words, r"\d{1,4}([.,]0+)?$") for words in (_YEAR, _MONTH, _DAY)]
        if None in found:
            return None
        date, *month_day = (column for column in found if column is not None)
    if clocks:
        clock = min(clocks, key=rank)
        if _counts_hours(table, clock):
            return StampColumns(date, period=clock, month_day=tuple(month_day))
        return StampColumns(date, clock, month_day=tuple(month_day))
    return _with_period(table, date, tuple(month_day))


def _with_period(table: Table, date: int, month_day: tuple[int, ...]) -> StampColumns:
    days = table.cells[:50, [date, *month_day]]
    if days.n_unique() == len(days):
        return StampColumns(date, month_day=month_day)
    hour = _titled(table, _HOUR, PERIOD)
    part = _titled(table, f"{_QUARTER}|{_NUMBERED}", PERIOD)
    if hour is not None:
        # Within a longer title, "min" is a minimum or a duration, as in "10 Min Reserve".
        minute = _titled(table, r"(?<!\d )minutes?|minuto|^min(?= ?(\(|$))", r"\d\d?$")
        if part is None or hour == part or not _repeats(table, hour):
            return StampColumns(date, None, hour, month_day, minute)
        if table.text(part).head(50).n_unique() <= 4:
            return StampColumns(date, None, hour, month_day, minute, part)
    beside = max((date, *month_day)) + 1
    if part is None and beside + 1 < len(table.header) and _runs(table, beside):
        part = beside
    return StampColumns(date, None, part, month_day)


def _titled(table: Table, words: str, cell: str) -> int | None:
    for at, title in enumerate(table.header):
        is_named = re.search(rf"(?i)(?<![^\W_])({words})(?![^\W_])", spaced(title))
        is_quantity = re.search("(?i)wh|watt|pri[cx]|pre[ci]", title)
        if is_named and not is_quantity and re.match(cell, table.first(at)):
            return at
    return None


def _repeats(table: Table, column: int) -> bool:
    cells = table.text(column).head(24)
    return 2 * cells.n_unique() <= len(cells)


def _runs(table: Table, column: int) -> bool:
    cells = [(cell or "").lstrip("0") for cell in table.text(column).head(3)]
    return cells in (["", "1", "2"], ["1", "2", "3"], ["1", "2", "4"])


def _counts_hours(table: Table, column: int) -> bool:
    """Whether times run 01:00 to 24:00, which are hour numbers: a long day has a 25:00."""
    cells = table.text(column).head(100)
    return cells.str.contains(r"^\d\d?:00$").all() and cells.is_in(["24:00"]).any()


def _holds_dates(table: Table, column: int) -> bool:
    cells = [cell for cell in table.text(column).head(5) if cell]
    if any(kind_of(cell) is Kind.DATE for cell in cells):
        return True
    is_long_number = bool(cells) and re.fullmatch(r"\d{5,14}([.,]\d+)?", cells[-1]) is not None
    return is_long_number and bool(_TIME_WORDS.search(table.header[column]))


def _holds_compact_days(table: Table, column: int) -> bool:
    """Whether the cells are like 20240630, under a title in whatever language."""
    is_first = re.match(_COMPACT_DAY, table.first(column)) is not None
    return is_first and table.sample(column).str.contains(_COMPACT_DAY).all()


def has_clock(table: Table, column: int) -> bool:
    sample = table.sample(column).str.replace(r"[ T]00:00(:00(\.0+)?)?$", "")
    return sample.str.contains(CLOCK_START).any()

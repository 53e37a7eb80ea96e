"""A tariff's calendar, a line for each rule."""

from calendar import month_abbr
from collections.abc import Iterator, Sequence

from publish.formatting import Row


def calendar_lines(rules: Sequence[Row], path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    for rule in rules:
        conditions = [
            ", ".join(month_abbr[month] for month in rule["months"]),
            " to ".join(map(_day, rule["dates"] or ())),
            {True: "summer time", False: "winter time", None: ""}[rule["summer_time"]],
            ", ".join(f"{day.capitalize()}s" for day in rule["days"]),
            ", ".join(f"{_clock(start)}–{_clock(end)}" for start, end in rule["hours"]),
        ]
        when = "; ".join(filter(None, conditions)) or "all other hours"
        yield " · ".join([*path, f"Period {rule['period']}"]), when


def _day(text: str) -> str:
    month, day = map(int, text.split("-"))
    return f"{day} {month_abbr[month]}"


def _clock(hour: float) -> str:
    return "{}:{:02}".format(*divmod(round(60 * hour), 60))

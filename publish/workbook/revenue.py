"""The sheet of revenue: a row for each year and a column for each stream."""

from collections import defaultdict

from publish.formatting.revenue import life_totals
from publish.workbook.results import Results
from publish.workbook.sheet import BOLD, HEADER, RIGHT, RULED, Book, Sheet, style_of

_HEADER_ROW = 3


def add_revenue(book: Book, results: Results) -> None:
    if not (totals := life_totals(results)):
        return
    # Not a pivot of the frame, in which a user's name could clash with a column's.
    by_year: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row in results.own("revenue_streams").sort("year").to_dicts():
        by_year[row["year"]][row["stream"]] += row["revenue"]
    year, revenue = (results.labels.of("revenue_streams", key) for key in ("year", "revenue"))
    subject = (
        f"{results.subject}. {revenue.name} by stream in nominal {revenue.unit}, as means over "
        "the forecasts and weather years. Costs are negative."
    )
    sheet = Sheet(book, "Revenue", subject, [7, *[18] * (len(totals) + 1)])
    for column, title in enumerate([year.name, *totals, "Total"]):
        sheet.put(_HEADER_ROW, column, title, HEADER | RIGHT)
    for at, (name, streams) in enumerate([*by_year.items(), ("Life", totals)], _HEADER_ROW + 1):
        look = RIGHT | RULED | (BOLD if name == "Life" else {})
        amounts = [streams[stream] for stream in totals]
        sheet.put(at, 0, name, look)
        for column, amount in enumerate([*amounts, sum(amounts)], 1):
            sheet.put(at, column, amount, style_of(revenue) | look)
    sheet.freeze(_HEADER_ROW, 1)

"""The charts under the returns. They read the model's rows, so they follow a change."""

from typing import Any

import numpy as np

from publish.workbook.layout import Layout
from publish.workbook.sheet import NAVY, Book, Sheet

_COLOURS = (
    NAVY,
    "#E0A030",
    "#3D9A8B",
    "#8FBFDC",
    "#BF5540",
    "#8A6BB0",
    "#A9B85A",
    "#8A6248",
    "#D58AA5",
    "#B4B9BF",
)
_WIDTH_PX, _HEIGHT_PX, _ROWS = 520, 310, 16
_FONT = {"name": "Arial", "size": 9}


def add_charts(book: Book, sheet: Sheet, layout: Layout, currency: str) -> None:
    ledger = layout.ledger
    life = np.flatnonzero(ledger.values("share"))
    streams = ledger.sheets["Revenue"]["Revenue by stream"][:-1]
    # A title, the periods, the rows that are columns and those that are lines.
    wanted = [
        (f"{ledger.rows['revenue'].label} by stream, {currency}", life, streams, []),
        (
            f"Running total of cash, {currency}",
            np.arange(ledger.periods),
            [],
            ["cum", "cum_equity"],
        ),
    ]
    if "service" in ledger and (term := np.flatnonzero(ledger.values("service") > 0)).size:
        wanted += [
            (f"CFADS and debt service, {currency}", term, ["due", "repaid"], ["cfads", "l_cfads"]),
            ("Debt service cover", term, [], ["dscr", "l_dscr", "target"]),
        ]
    for at, (title, periods, columns, lines) in enumerate(wanted):
        span = range(periods[0], periods[-1] + 1)
        lines = [key for key in lines if key in ledger]
        if not (columns or lines):
            continue
        chart = _chart(book, layout, span, columns, lines)
        chart.set_title({"name": title, "name_font": _FONT | {"size": 11, "color": NAVY}})
        chart.set_size({"width": _WIDTH_PX, "height": _HEIGHT_PX})
        chart.set_legend({"position": "bottom", "font": _FONT})
        chart.set_chartarea({"border": {"color": "#E3E3E3"}})
        chart.set_x_axis(
            {"num_font": _FONT | {"rotation": -90}, "label_position": "low", "num_format": "0"}
        )
        largest = max(np.nanmax(abs(ledger.values(key))) for key in columns + lines)
        grid = {"visible": True, "line": {"color": "#E3E3E3"}}
        pattern = '0.00"x"' if "dscr" in lines else '#,##0.0,," M"' if largest > 2e6 else "#,##0"
        chart.set_y_axis({"num_font": _FONT, "num_format": pattern, "major_gridlines": grid})
        line = layout.ends[sheet.page.name] + _ROWS * (at // 2)
        sheet.page.insert_chart(line, 0, chart, {"x_offset": (_WIDTH_PX + 8) * (at % 2)})
    sheet.page.fit_to_pages(1, 1)


def _chart(book: Book, layout: Layout, span: range, columns: list[str], lines: list[str]) -> Any:
    bars = book.add_chart({"type": "column", "subtype": "stacked"}) if columns else None
    curves = book.add_chart({"type": "line"}) if lines else None
    for at, key in enumerate(columns + lines):
        colour, values = _COLOURS[at % len(_COLOURS)], layout.span(key, span)
        dashes = {"dash_type": "dash"} if key == "target" else {}
        # The name is read from the row's label, where a user's text is already safe.
        series = {"name": [*values[:2], 0], "values": values}
        chart, look = curves, {"line": {"color": colour, "width": 2} | dashes}
        if key in columns:
            chart, look = bars, {"fill": {"color": colour}}
        if chart:
            chart.add_series({"categories": layout.span("year", span), "gap": 40, **series, **look})
    if bars and curves:
        bars.combine(curves)
    return bars or curves

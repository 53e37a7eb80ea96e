"""Matplotlib figures in the report's style, as SVG to put inside a page."""

import io
import re
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from publish.report import palette

P = ParamSpec("P")
WIDTH_INCHES = 8.0
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "pvmix",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
    "text.color": palette.INK,
    "axes.labelcolor": palette.MUTED,
    "axes.edgecolor": palette.OTHER,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "grid.color": palette.RULE,
    "xtick.color": palette.OTHER,
    "xtick.labelcolor": palette.MUTED,
    "ytick.labelcolor": palette.MUTED,
    "ytick.major.size": 0,
    "lines.linewidth": 1.5,
    "lines.markersize": 5,
}


def sheet(height_inches: float, top_inches: float = 0.12) -> Figure:
    """Margins are fixed because a layout engine would draw every chart twice."""
    figure = Figure(figsize=(WIDTH_INCHES, height_inches))
    bottom, top = 0.5 / height_inches, 1 - top_inches / height_inches
    figure.subplots_adjust(left=0.09, right=0.985, bottom=bottom, top=top)
    return figure


def money_scale(largest: float, currency: str) -> tuple[float, str]:
    """A divisor that keeps an axis's labels short, and the unit that goes with it."""
    for divisor, name in ((1e9, "billion"), (1e6, "million"), (1e3, "thousand")):
        if largest >= 2 * divisor:
            return divisor, f"{name} {currency}"
    return 1.0, currency


def chart(draw: Callable[P, Figure]) -> Callable[P, Markup]:
    """Turn a function that draws into one that returns SVG, with ids prefixed by its name."""

    def own_ids(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{draw.__name__}-", tag[0])

    @wraps(draw)
    def as_svg(*args: P.args, **kwargs: P.kwargs) -> Markup:
        out = io.StringIO()
        metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        with matplotlib.rc_context(_STYLE):
            draw(*args, **kwargs).savefig(out, format="svg", metadata=metadata)
        # Matplotlib's style sheet would apply to the whole page.
        svg = re.sub(r"<style.*?</style>", "", out.getvalue(), flags=re.DOTALL)
        return Markup(re.sub(r"<[^>]+>", own_ids, svg[svg.index("<svg") :]))

    return as_svg

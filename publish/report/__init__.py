"""A run as one HTML file that opens offline and prints on A4."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from publish import formatting
from publish.formatting import figures
from publish.formatting import plan as plan_words
from publish.report import (
    assumptions,
    cash,
    charts,
    costs,
    difference,
    limits,
    palette,
    plan,
    prices,
    provenance,
    site_charts,
    site_tables,
    summary,
    sweep,
    tables,
    tornado,
    year_charts,
    years,
)
from publish.report.view import ReportView
from publish.view import HasResults

__all__ = ["render_part", "render_report", "template"]


@cache
def _pages() -> Environment:
    pages = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    modules = [assumptions, cash, charts, costs, difference, figures, formatting, palette, plan]
    modules += [prices, provenance, site_charts, site_tables, summary, sweep, tables, tornado]
    modules += [year_charts, years]
    pages.globals |= {module.__name__.rpartition(".")[2]: module for module in modules}
    pages.globals |= {"plan_words": plan_words, "binding": limits.binding}
    return pages


def template(name: str) -> Template:
    return _pages().get_template(name)


def render_report(lake: HasResults, run_id: str, case_id: int | None = None) -> str:
    """The page, made from the run's result tables alone."""
    return template("report.html").render(run=ReportView(lake, run_id, case_id))


def render_part(name: str, *arguments: object) -> str:
    """A part of the live page."""
    return str(getattr(template("live.html").module, name)(*arguments))

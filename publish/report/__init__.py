"""A run as one HTML file that opens offline and prints on A4."""

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from publish import formatting
from publish.formatting import figures
from publish.formatting import plan as plan_words
from publish.report import (
    assumptions,
    cash,
    charts,
    costs,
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

__all__ = ["render_report", "template"]


def template(name: str) -> Template:
    pages = Environment(
        loader=PackageLoader(__name__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template(name)


def render_report(lake: HasResults, run_id: str, case_id: int | None = None) -> str:
    """The page, made from the run's result tables alone."""
    return template("report.html").render(
        run=ReportView(lake, run_id, case_id),
        assumptions=assumptions,
        cash=cash,
        charts=charts,
        costs=costs,
        figures=figures,
        palette=palette,
        plan=plan,
        plan_words=plan_words,
        prices=prices,
        provenance=provenance,
        site_charts=site_charts,
        site_tables=site_tables,
        summary=summary,
        sweep=sweep,
        tables=tables,
        tornado=tornado,
        year_charts=year_charts,
        years=years,
        formatting=formatting,
    )

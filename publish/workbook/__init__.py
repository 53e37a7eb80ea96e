"""A run as an Excel workbook, made from the lake's result tables alone."""

import io

from publish.view import HasResults
from publish.workbook.charts import add_charts
from publish.workbook.finance import financial_model
from publish.workbook.inputs import add_inputs
from publish.workbook.layout import Layout
from publish.workbook.listings import add_bills, add_cases, add_design, add_generators, add_monthly
from publish.workbook.results import Results
from publish.workbook.sheet import Book
from publish.workbook.summary import add_summary

__all__ = ["render_workbook"]


def render_workbook(lake: HasResults, run_id: str, case_id: int | None = None) -> bytes:
    results, buffer = Results(lake, run_id, case_id), io.BytesIO()
    with Book(buffer, {"in_memory": True}) as book:
        # Dated by the run, so that the same run always gives the same bytes.
        book.set_properties({"created": results.about["finished_at"]})
        add_summary(book, results)
        if results.has_design:
            layout = Layout(financial_model(results))
            add_charts(book, layout.write(book, results)["Returns"], layout, results.currency)
            add_design(book, results)
            add_generators(book, results)
        if len(results.cases) > 1:
            add_cases(book, results)
        if results.has_design:
            add_monthly(book, results)
        if results.has_design and results.is_site:
            add_bills(book, results)
        add_inputs(book, results)
    return buffer.getvalue()

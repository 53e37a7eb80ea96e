"""Every table of the lake. The writer, its checks, the labels and the data dictionary read this."""

from publish.schema import cases, curated, design, energy, land, lender, market, money, site

FORMAT_VERSION = 1

FIGURES = cases.FIGURES
TABLES = {
    table.name: table
    for topic in (cases, design, energy, money, lender, site, land, curated, market)
    for table in topic.TABLES
}
RESULTS = tuple(table.name for table in TABLES.values() if table.layer == "results")

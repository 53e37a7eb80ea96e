"""Which column holds the load, and whose load it is."""

import re
from collections.abc import Sequence

from ingest.load.units import unit_in
from ingest.tables import Table
from ingest.tables.cells import Kind, kind_of
from ingest.tables.titles import is_identifier, matching
from ingest.text import listing
from model.errors import InputError

_LOAD = re.compile(
    r"(?i)(?<![a-z])(load|last(gang)?|import(ed)?|ae|delivered)(?![a-z])"
    r"|consum|conso\b|usage|demand|verbrauch|bezug|afname|使用(電力)?量|需要|用[电電]|负荷|負[荷載]|사용량|부하"
)
_OWN_POWER = re.compile(
    r"(?i)gener|export|vertid|exced|auto_?cons|self.?cons|erzeug|einspeis|produ|feed|inje|[発发發][電电]|발전"
    r"|(?<![a-z])(as|pv|solar|prod|received)(?![a-z])"
)
_PRICE = re.compile(
    r"(?i)pri[cx]|pre[cç]i?o|preis|cost|importe\b|[€$£]|(?<![a-z])(eur|usd|gbp)(?![a-z])"
    r"|(/|per[ _]) ?[km]wh"
)
_OTHER_QUANTITY = re.compile(
    _PRICE.pattern + r"|(/|per[ _]) ?(m2|m²|kwp)|rea[ck]tiv|varh?\b|factor"
)
_NOT_METERED = re.compile(r"(?i)(?<![a-z])(c|ct|cents?|p|wind|yield|m2)(?![a-z])")
_BARE_POWER = re.compile(r"(?i)(power|leistung|puissance|potencia|実績)?[\W_万]*[km]?w\W*")
_VALUE = re.compile(r"(?i)(read.)?(value|valeur|valor|(mess)?wert)")
_CALENDAR = re.compile(
    r"(?i)(id|interval|index|unnamed: \d+|cups|year|a[ñn]o|jahr|month|mes|monat|day|d[ií]a|tag"
    r"|hour.*|hora|stunde|minute|period[oe]?|date.*|time.*|fecha.*)"
)


def numeric_columns(table: Table) -> list[int]:
    def has_numbers(column: int) -> bool:
        cells = table.text(column).drop_nulls()
        sample = cells.gather_every(len(cells) // 20 + 1)
        return any(kind_of(cell) is Kind.NUMBER for cell in sample)

    return [at for at in range(len(table.header)) if has_numbers(at)]


def names_load(title: str) -> bool:
    is_other = _OWN_POWER.search(title) or _OTHER_QUANTITY.search(title)
    return bool(_LOAD.search(title)) and not is_other


def names_price(title: str) -> bool:
    return bool(_PRICE.search(title))


def names_own_power(title: str) -> bool:
    return bool(_OWN_POWER.search(title))


def is_metered(title: str) -> bool:
    """Whether a title has a meter's unit, and names nothing other than load."""
    unit = unit_in(title)
    if unit is None or unit.is_power:
        return unit is not None and bool(_BARE_POWER.fullmatch(title))
    is_other = any(words.search(title) for words in (_OWN_POWER, _OTHER_QUANTITY, _NOT_METERED))
    return unit.in_kilo <= 1 and not is_other


def load_column(table: Table, name: str | None) -> int:
    if name is not None and (column := table.find(name)) is not None:
        return column
    titles = table.header
    found = [at for at in numeric_columns(table) if not _CALENDAR.fullmatch(titles[at])]
    if name is None:
        found = [
            at
            for at in found
            if not (_OWN_POWER.search(titles[at]) or _OTHER_QUANTITY.search(titles[at]))
        ]
        found = [at for at in found if not is_identifier(titles[at])] or [
            at for at in found if table.varies(at)
        ]
        found = [at for at in found if names_load(titles[at])] or found
        found = [at for at in found if unit_in(titles[at])] or found
        found = [at for at in found if not _counts_rows(table, at)] or found
        found = [at for at in found if _VALUE.fullmatch(titles[at])] or found
    if not found:
        raise InputError(
            f"{table.name}: no column looks like load; set `column` to one of {listing(titles)}"
        )
    return found[chosen(table.name, [titles[at] for at in found], name)]


def chosen(file: str, titles: Sequence[str], name: str | None) -> int:
    """The place of the only title, or of the one that is, begins with or contains `name`."""
    wanted = (name or "").casefold()
    word = re.escape(wanted)
    for pattern in (f"^{word}$", rf"{word}(?![a-z\d])", word) if wanted else ("",):
        found = [at for at, title in enumerate(titles) if re.search(pattern, title.casefold())]
        if len(found) == 1:
            return found[0]
    if name and len(found := matching(titles, name)) == 1:
        return found[0]
    problem = f"{name!r} names no single column" if name else "several columns could be the load"
    raise InputError(f"{file}: {problem}; set `column` to one of {listing(map(repr, titles))}")


def _counts_rows(table: Table, column: int) -> bool:
    return table.text(column).head(4).to_list() in (list("0123"), list("1234"))


def own_power_warning(table: Table, own_power: str, load: str) -> str:
    return (
        f"{table.name}: {own_power!r} is not all zero, so the site may already generate; "
        f"{load!r} leaves out whatever it uses of its own power"
    )


def own_power_warnings(table: Table, column: int) -> list[str]:
    return [
        own_power_warning(table, title, table.header[column])
        for at, title in enumerate(table.header)
        if at != column and _OWN_POWER.search(title)
        if table.text(at).str.contains(r"^[-+\d.,]*[1-9][\d.,]*$").any()
    ]


def one_supply_point(tables: list[Table], name: str | None) -> tuple[list[Table], str | None]:
    """The rows of one supply point, and `name` unless it served to choose that point."""
    codes = [
        None if (at := table.find("cups")) is None else table.text(at).str.to_uppercase()
        for table in tables
    ]
    points = sorted({it for code in codes if code is not None for it in code.drop_nulls().unique()})
    if name is not None and name.upper() in points:
        kept = [
            table if code is None else table.rows(code.eq_missing(name.upper()).to_numpy())
            for table, code in zip(tables, codes, strict=True)
        ]
        return [table for table in kept if len(table.lines)], None
    # The last two of a code's 22 characters are optional.
    if len({point[:20] for point in points}) > 1:
        raise InputError(
            f"{tables[0].name}: the rows are of several supply points; "
            f"set `column` to one of {listing(points)}"
        )
    return tables, name

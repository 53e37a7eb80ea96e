"""The registry's columns as a person sees them: in a case's currency, and in kW for a site."""

from dataclasses import dataclass

from publish.formatting import Row, money, number, percent
from publish.schema.registry import FIGURES, TABLES


def in_kilo(unit: str) -> tuple[float, str]:
    """The factor from a unit with MW or MWh in it to a site's unit, and that unit."""
    above, _, below = unit.partition("/")
    return 1000.0 ** (("MW" in above) - ("MW" in below)), unit.replace("MW", "kW")


@dataclass(frozen=True)
class Label:
    name: str
    unit: str = ""
    format: str = "0.00"
    # From the lake's unit to this one.
    factor: float = 1

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def decimals(self) -> int:
        return 2 if self.format == "ratio" else self.format.partition(".")[2].count("0")

    def cell(self, value: float | None) -> str:
        """A value of the lake, for a table whose heading has the unit."""
        shown = None if value is None else self.factor * value
        if self.format == "money":
            return money(shown)
        if self.format.endswith("%"):
            return percent(shown, self.decimals)
        return number(shown, digits=self.decimals)

    def text(self, value: float | None) -> str:
        """A value of the lake with its unit."""
        return self.cell(value) + (f" {self.unit}" if self.unit and value is not None else "")


@dataclass(frozen=True)
class Labels:
    currency: str
    is_site: bool = False

    def of(self, table: str, key: str) -> Label:
        """A column's label. The rows of `figures` count as columns of `cases`."""
        known = TABLES[table].columns + (FIGURES if table == "cases" else ())
        column = {column.name: column for column in known}[key]
        factor, unit = in_kilo(column.unit) if self.is_site else (1, column.unit)
        pattern = column.format
        if unit == "money/kWh":
            # A price of a kWh is about a tenth of a unit of money.
            pattern = "0.000"
        if unit == "fraction" or pattern == "ratio":
            unit = ""
        name = column.site_label if self.is_site else column.label
        return Label(name, unit.replace("money", self.currency), pattern, factor)

    def headings(self, table: str, *keys: str) -> list[str]:
        return [self.of(table, key).heading for key in keys]

    def cells(self, table: str, row: Row, *keys: str) -> list[str]:
        """Those columns of a row. Text stays as it is."""
        return [
            row[key] if isinstance(row[key], str) else self.of(table, key).cell(row[key])
            for key in keys
        ]

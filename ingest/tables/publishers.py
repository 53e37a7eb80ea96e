"""What each publisher's tables of prices or load leave unsaid: one row for each."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from ingest.tables.sides import Habit
from ingest.tables.table import Table


@dataclass(frozen=True)
class Publisher:
    # None for a table from no known publisher.
    name: str | None = None
    # Patterns that must all be found in the titles, in lower case with `;` around each.
    titles: tuple[str, ...] = ()
    kind: Literal["prices", "load"] | None = None
    # A name under Etc/ is a market's clock, which ignores the summer time around it.
    zone: str | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    ends: Habit | None = None
    price_unit: str = ""
    load_unit: str = ""
    # Patterns for the price's title, and for the titles of columns that would mislead.
    price_column: str | None = None
    ignored: str | None = None


def _american(name: str, zone: str | None, *titles: str) -> Publisher:
    return Publisher(name, titles, "prices", zone, "month_first", price_unit="USD/MWh")


SPANISH_METER = "Spanish meter export"
_NEW_YORK, _CHICAGO, _MARKET_AUSTRALIA = "America/New_York", "America/Chicago", "Etc/GMT-10"
_SMARD = (
    r"mwh.*(originalaufl|berechnete aufl|(original|calculated) resolution)"
    r"|^;dat[eu].*(deutschland/luxemburg|germany/luxembourg) ?\["
)
_SPAIN = Publisher(SPANISH_METER, (), "load", "Europe/Madrid", "day_first", Habit.USUALLY)
_AEMO = Publisher(
    "AEMO", (), "prices", _MARKET_AUSTRALIA, "day_first", Habit.ALWAYS, "AUD/MWh", "MW"
)
_PSE = Publisher("PSE", (), "prices", "Europe/Warsaw", "day_first", price_unit="PLN/MWh")
_GREEN_BUTTON = Publisher("Green Button", (), "load", date_order="month_first")

# fmt: off
_PUBLISHERS = (
    Publisher("ESIOS export", ("geoid;geoname;value;datetime",), "prices", "Europe/Madrid",
              price_unit="EUR/MWh"),
    Publisher("ENTSO-E CSV", (r"^;mtu \(",), "prices", date_order="day_first"),
    Publisher("SMARD", (_SMARD,), "prices", "Europe/Berlin"),
    Publisher("Ember", ("iso3 code;datetime.*price",), "prices"),
    Publisher("Nord Pool", ("^;delivery start.*(price|eur)",), "prices", "Europe/Oslo",
              "day_first"),
    Publisher("energy-charts", ("day ahead auction|day-ahead-auktion",), "prices"),
    Publisher("GME", (";(data|date)", ";(ora|hour)", ";pun[; ]"), "prices", "Europe/Rome",
              "day_first", price_unit="EUR/MWh"),
    replace(_PSE, titles=(";dtime_utc;", ";rce_pln;"), ends=Habit.ALWAYS,
            ignored="dtime|period.*|business_date|publication.*"),
    replace(_PSE, titles=(";(data|date|doba)", ";rce[; _]")),
    Publisher("JEPX", (";時刻コード;", "プライス"), "prices", "Asia/Tokyo", price_unit="JPY/kWh"),
    replace(_AEMO, titles=(";settlementdate;", ";rrp;"), price_column="(?i)^rrp$"),
    replace(_AEMO, titles=(";settlementdate;", ";region(id)?;")),
    replace(_american("CAISO OASIS", "America/Los_Angeles", ";interval.?start.?time.gmt;",
                      "lmp"),
            price_column="(?i)^(mw|value|prc|lmp_prc)$"),
    _american("ERCOT", _CHICAGO, ";delivery.?date;", ";settlement.?point.?price;"),
    _american("ISO-NE", _NEW_YORK, ";hour.?ending;", ";location.?id;|;energy.?component;"),
    _american("ISO-NE", _NEW_YORK, ";hr_end;", ";(da|rt)_lmp;"),
    _american("MISO", "Etc/GMT+5", ";node;type;value;he.?0?1;"),
    _american("NYISO OASIS", _NEW_YORK, ";(dam|rt[cd]|twi).(zonal|gen).lbmp;"),
    replace(_american("NYISO", _NEW_YORK, ";time.?stamp;", ";ptid;", ";lbmp"),
            ends=Habit.WITHIN_THE_HOUR),
    _american("PJM Data Miner", _NEW_YORK, ";datetime.beginning.(utc|ept);", "lmp"),
    replace(_american("SPP", _CHICAGO, ";gmt.?interval.?end;", ";lmp;"),
            ends=Habit.ALWAYS, ignored="interval"),
    replace(_SPAIN, titles=(";fecha", ";cups;")),
    replace(_SPAIN, titles=(";fecha", ";hora;", ";(consumo_kwh|consumo wh|ae_kwh);")),
    Publisher("Enedis", (";horodate;", ";valeur;"), "load", "Europe/Paris", "day_first",
              Habit.USUALLY, ignored="date de (d.but|fin)"),
    Publisher("ESB Networks", (";mprn;", ";read.value;"), "load", "Europe/Dublin", "day_first"),
    replace(_GREEN_BUTTON, titles=(";type;date;start.time;end.time;",)),
    replace(_GREEN_BUTTON, titles=(";meter.number;date;start.time;duration;",)),
    replace(_GREEN_BUTTON, titles=(";energy consumption time period",), load_unit="kWh"),
    replace(_GREEN_BUTTON, titles=("^;flow;start time;usage",)),
    Publisher("NEM12", ("^;nmi;nmi suffix;date;interval;",), "load", _MARKET_AUSTRALIA),
    Publisher("Victorian meter export", (";nmi;", ";con.gen;"), "load", "Australia/Brisbane",
              "day_first", load_unit="kWh"),
)
# fmt: on


def publisher_of(table: Table) -> Publisher:
    titles = f";{';'.join(table.header).lower()};"
    # A title may have been given its unit.
    titles += "\n" + re.sub(r" ?[(\[][^;]*[)\]];", ";", titles)
    known = (it for it in _PUBLISHERS if all(re.search(each, titles) for each in it.titles))
    return next(known, Publisher())


def without_ignored(table: Table, publisher: Publisher) -> Table:
    if publisher.ignored is None:
        return table
    kept = [
        at for at, it in enumerate(table.header) if not re.fullmatch(publisher.ignored, it.lower())
    ]
    return replace(table, header=tuple(table.header[at] for at in kept), cells=table.cells[:, kept])

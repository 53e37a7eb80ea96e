"""Small curve files, made from nothing."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from flows.market import Request, clear_market
from publish.lake.lake import Lake

# Unit, side, MW offered, price and MW matched. 50 MW come from France, and GAS1 sets the price, 60.
# RIGID has a condition, and is rejected although it is cheap.
HOUR = [
    ("TOWN", "C", 1000, 1500, 1000),
    ("PUMP", "C", 200, 30, 0),
    ("SUN1", "V", 400, 0, 400),
    ("COAL1", "V", 300, 40, 300),
    ("RIGID", "V", 200, 20, 0),
    ("GAS1", "V", 350, 60, 250),
    ("RIGID", "V", 500, 80, 0),
    ("GAS2", "V", 500, 100, 0),
    ("MIEU", "V", 0, -500, 50),
]
UNITS = (
    "unit,technology\nSUN1,RE Mercado Solar Fotovoltáica\nCOAL1,Hulla Antracita\n"
    "GAS1,Ciclo Combinado\nGAS2,Ciclo Combinado\nRIGID,Ciclo Combinado\n"
)


def spanish(value, decimals):
    return f"{value:,.{decimals}f}".translate(str.maketrans(",.", ".,")) if value else "0"


def hours_in(day):
    zone = ZoneInfo("Europe/Madrid")
    first, last = (datetime(d.year, d.month, d.day, tzinfo=zone) for d in (day, day + timedelta(1)))
    return round((last.timestamp() - first.timestamp()) / 3600)


def omie(day=date(2024, 2, 1), books=None, *, quarters=False, units=True):
    """A day's file. `books` maps a period's number to its steps by zone; the rest have HOUR.

    A step may end with its type, which the quarter-hourly layout has a ninth column for.
    """
    titles = ("Periodo", "Potencia") if quarters else ("Hora", "Energía")
    lines = [
        f"OMIE - Mercado de electricidad;Fecha Emisión :01/01/2020 - 13:31;;{day:%d/%m/%Y};"
        "Mercado diario;;;;",
        "",
        f"{titles[0]};Fecha;Pais;Unidad;Tipo Oferta;{titles[1]} Compra/Venta;Precio Compra/Venta;"
        "Ofertada (O)/Casada (C);" + "Tipología de Oferta;" * quarters,
    ]
    for at in range(hours_in(day) * (4 if quarters else 1)):
        label = f"H{at // 4 + 1}Q{at % 4 + 1}" if quarters else at + 1
        for zone, steps in (books or {}).get(at + 1, {"MI": HOUR}).items():
            for state in "OC":
                for unit, side, offered, price, matched, *kind in steps:
                    if mw := offered if state == "O" else matched:
                        lines.append(
                            f"{label};{day:%d/%m/%Y};{zone};{unit * units};{side};{spanish(mw, 1)};"
                            f"{spanish(price, 2)};{state};" + f"{(kind or 'S')[0]};" * quarters
                        )
    return "\r\n".join([*lines, ";" * (8 + quarters), ""]).encode("latin-1")


def marginal(day=date(2024, 2, 1), spain=None, portugal=None):
    """OMIE's price file: 60, but for the hours that the mappings name."""
    rows = [
        f"{day:%Y;%m;%d};{hour};{(portugal or {}).get(hour, 60)};{(spain or {}).get(hour, 60)};"
        for hour in range(1, hours_in(day) + 1)
    ]
    return "\n".join(["MARGINALPDBC;", *rows, "*", ""]).encode()


def saved(folder, name, data):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return str(path)


def cleared(folder, *curves, shown=None, **options):
    """What `pvmix market` finds, on a lake in the folder."""
    lists = {name: [] for name in ("prices", "units", "remove", "remove_units")}
    unset = dict.fromkeys(("profile", "profile_column", "zone", "timezone"))
    defaults = lists | unset | {"co2_t_per_mwh": {}, "add_mw": 0.0, "at_price": 0.0}
    request = Request(curves=list(map(str, curves)), **defaults | options)
    return clear_market(Lake(str(folder / "lake")), request, shown)


def year_of_steps(year=2023):
    """A plain table: 99 MW are bid, and offers of 20 MW stand at 10, 20, ... up to 60.

    The fifth sets the price, 50. It falls by 10 past 19 MW added, and again for each 20 more.
    """
    first = datetime(year, 1, 1)
    steps = ["buy,500,99", *(f"sell,{10 * k},20" for k in range(1, 7))]
    hours = range((datetime(year + 1, 1, 1) - first).days * 24)
    stamps = (f"{first + timedelta(hours=hour):%FT%H:%M}Z" for hour in hours)
    return "start,side,price,mw\n" + "".join(f"{at},{step}\n" for at in stamps for step in steps)

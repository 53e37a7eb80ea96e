"""Load files that the tests make themselves."""

from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.load import describe_load, is_load, read_load
from model.errors import InputError
from model.study.series import Load
from tests.ingest.builders import MADRID, source

CUPS = "ES0000000000000000XX"
HOUR = timedelta(hours=1)


def read(text, zone=None, name="file.csv", **options):
    return read_load([source(text, name)], Load(**options), zone)


def minute(*utc):
    return int(datetime(*utc, tzinfo=UTC).timestamp()) // 60


def three_days(month, day):
    """The UTC hours of three local days of 2024, each with its number within its day."""
    first = datetime(2024, month, day, tzinfo=MADRID)
    start, end = first.astimezone(UTC), (first + timedelta(days=3)).astimezone(UTC)
    seen = Counter()
    for count in range((end - start) // HOUR):
        local = (start + count * HOUR).astimezone(MADRID)
        seen[local.day] += 1
        yield start + count * HOUR, local, seen[local.day]


def comma(wh):
    return f"{wh / 1000:.3f}".replace(".", ",")


def end_of(utc):
    return (utc + HOUR).astimezone(MADRID)


METERS = {
    "cnmc": (
        "CUPS;Fecha;Hora;Consumo_kWh;Metodo_obtencion",
        lambda utc, local, n, wh: f"{CUPS};{local:%d/%m/%Y};{n};{comma(wh)};R",
    ),
    "cnmc by the clock": (
        "CUPS;Fecha;Hora;Consumo_kWh;Metodo_obtencion",
        lambda utc, local, n, wh: f"{CUPS};{local:%d/%m/%Y};{local.hour + 1};{comma(wh)};R",
    ),
    "cnmc by the clock at the end": (
        "CUPS;Fecha;Hora;Consumo_kWh;Metodo_obtencion",
        lambda utc, local, n, wh: f"{CUPS};{local:%d/%m/%Y};{end_of(utc).hour or 24};{comma(wh)};R",
    ),
    "e-distribución": (
        "CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO",
        lambda utc, local, n, wh: f"{CUPS};{local:%d/%m/%Y};{n};{comma(wh)};0,000;0,000;R",
    ),
    "datadis": (
        "cups;fecha;hora;consumo_kWh;metodoObtencion;energiaVertida_kWh",
        lambda utc, local, n, wh: f'"{CUPS}";"{local:%Y/%m/%d}";"{n:02}:00";"{comma(wh)}";;',
    ),
    "datadis by the clock": (
        "cups;fecha;hora;consumo_kWh;metodoObtencion",
        lambda utc, local, n, wh: f"{CUPS};{local:%Y/%m/%d};{local.hour + 1:02}:00;{comma(wh)};R",
    ),
    "i-DE": (
        "CUPS;FECHA-HORA;INV / VER;PERIODO TARIFARIO;CONSUMO Wh;GENERACION Wh;",
        lambda utc, local, n, wh: (
            f"{CUPS};{end_of(utc):%Y/%m/%d %H:%M};{local.dst() // HOUR};Valle;{wh};0;"
        ),
    ),
    "i-DE on the clock of the start": (
        "CUPS;FECHA-HORA;CONSUMO Wh;GENERACION Wh;",
        lambda utc, local, n, wh: f"{CUPS};{local + HOUR:%Y/%m/%d %H:%M};{wh};0;",
    ),
}


def meter(layout="cnmc", month=6, day=1):
    header, row = METERS[layout]
    rows = (row(*hour, 100 + at) for at, hour in enumerate(three_days(month, day)))
    return "\n".join([header, *rows])


def bare(rows):
    return "\n".join(f"{1 + at % 24}.5" for at in range(rows))


def by_month():
    """Working days use 1, Saturdays 2 and Sundays 3."""
    months = ["Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August"]
    months += ["September", "Oktober", "November", "Dezember"]
    head = ["".join(f",{month}" * 3 for month in months), "[kWh]" + ",SA,FT,WT" * 12]
    clock = [f"{at // 4 % 24:02}:{at % 4 * 15:02}" for at in range(97)]
    return "\n".join(head + [f"{clock[at]}-{clock[at + 1]}" + ",2,3,1" * 12 for at in range(96)])


@pytest.mark.parametrize("layout", METERS)
@pytest.mark.parametrize(
    ("month", "day", "first", "hours"), [(3, 30, (3, 29, 23), 71), (10, 26, (10, 25, 22), 73)]
)
def test_meter_exports_cross_clock_changes(layout, month, day, first, hours):
    load = read(meter(layout, month, day))
    assert load.start.tolist() == [minute(2024, *first) + 60 * at for at in range(hours)]
    assert load.kwh == pytest.approx((100 + np.arange(hours)) / 1000)
    assert load.warnings == []


@pytest.mark.parametrize(("month", "day"), [(3, 30), (10, 26)])
@pytest.mark.parametrize("label", [lambda utc, n: n, lambda utc, n: end_of(utc).hour or 24])
def test_ree_profiles_cross_clock_changes(month, day, label):
    hours = list(three_days(month, day))
    rows = [
        f"{local:%Y;%m;%d};{label(utc, n)};{local.dst() // HOUR};0.000{100 + at};;"
        for at, (utc, local, n) in enumerate(hours)
    ]
    header = "AÑO;MES;DIA;HORA;VERANO(1)/INVIERNO(0);COEF. PERFIL A;RESERVADO;"
    load = read("\n".join([header, *rows]).encode("latin-1"), yearly_kwh=1e6)
    assert load.start.tolist() == [utc.timestamp() // 60 for utc, _, _ in hours]
    assert load.kwh == pytest.approx(100 + np.arange(len(hours)))


@pytest.mark.parametrize("title", ["Consumo k Wh", "consumo_k_wh", "ConsumoKWh", "CONSUMO (KW H)"])
def test_a_unit_split_or_run_into_its_title(title):
    assert read(meter().replace("Consumo_kWh", title)).kwh[0] == 0.1


@pytest.mark.parametrize("cell", ["1.496", "1,496"])
def test_a_meter_gives_whole_wh(cell):
    assert read(meter("i-DE").replace(";100;", f";{cell};")).kwh[0] == 1.496


def test_hour_numbers_from_zero_are_starts():
    rows = [f"{CUPS};01/06/2024;{hour};0,5" for hour in range(24)]
    load = read("\n".join(["CUPS;Fecha;Hora;Consumo_kWh", *rows]))
    assert load.start[0] == minute(2024, 5, 31, 22)


def test_blank_cells_are_gaps_and_zeros_are_not():
    load = read(meter().replace("0,105", "").replace("0,110", "0,000"))
    assert np.flatnonzero(load.is_filled).tolist() == [5]
    assert load.kwh[[5, 10]] == pytest.approx([0.105, 0])
    assert "line 73: has no value" in read(meter().replace("0,171", "")).warnings[0]


def test_several_supply_points_are_a_doubt_that_column_settles():
    other = CUPS.replace("0X", "1X")
    text = meter() + "\n" + meter().replace(CUPS, other).replace(";0,", ";1,").split("\n", 1)[1]
    with pytest.raises(InputError, match=f"several supply points.*`column`.*{other}"):
        read(text)
    assert read(text, column=other).kwh[0] == 1.1


def test_export_is_not_load_and_is_warned_of():
    load = read(meter("e-distribución").replace("0,000;0,000", "0,500;0,000"))
    assert load.kwh[0] == 0.1
    assert "'AS_KWh' is not all zero" in load.warnings[0]


def test_a_meter_away_from_madrid_time():
    assert "`timezone` to Atlantic/Canary" in read(meter(), "Atlantic/Canary").warnings[0]
    assert read(meter(), timezone="Atlantic/Canary").start[0] == minute(2024, 5, 31, 23)


def test_a_long_gap_stops_a_study_but_not_a_description():
    lines = meter().split("\n")
    text = "\n".join(lines[:30] + lines[36:])
    with pytest.raises(InputError, match="max_gap_hours"):
        read(text)
    assert read(text, max_gap_hours=6).is_filled.sum() == 6
    summary = describe_load([source(text)], Load())
    assert summary.rows == 66
    assert summary.mean == pytest.approx(np.mean(np.r_[100:129, 135:172]) / 1000)
    assert "`max_gap_hours`" in summary.warnings[-1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,load\n2024-06-01 00:00,1\n2024-06-01 01:00,2", {"timezone": "UTC"}, "`unit`"),
        ("time,kW\n2024-06-01 00:00,1\n2024-06-01 01:00,2", {}, "`timezone`"),
        ("time,a kW,b kW\n2024-06-01 00:00Z,1,1\n2024-06-01 01:00Z,2,2", {}, "`column`"),
        ("time,kW\n2024-06-01 00:00Z,1\n2024-06-01 01:00Z,-2", {}, "line 3.*cannot be load"),
        (meter(), {"unit": "per_kwh"}, "no unit of load"),
        (bare(8760), {"unit": "kW"}, "`timezone`"),
        (bare(8000), {"unit": "kW"}, "8,000 rows are not a year"),
        ("Month,kW\n" + "7,2.5\n" * 8760, {}, "is not January"),
        (by_month(), {}, "`yearly_kwh`"),
        (by_month(), {"yearly_kwh": 1}, "`column` to h25"),
    ],
    ids=range(10),
)
def test_doubts_name_what_settles_them(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(("rows", "kwh"), [(8760, 1.5), (35040, 0.375)])
def test_bare_values(rows, kwh):
    load = read(bare(rows), "Europe/Madrid", unit="kW", year=2023)
    assert (load.start[0], load.end[-1]) == (minute(2022, 12, 31, 23), minute(2023, 12, 31, 23))
    assert (len(load.kwh), load.kwh[0]) == (rows, kwh)


@pytest.mark.parametrize(("clock", "kwh"), [("wall", 13.5), ("elapsed", 12.5)])
def test_bare_values_at_summer_noon_of_a_leap_year(clock, kwh):
    load = read(bare(8760), "Europe/Madrid", unit="kWh", year=2024, clock=clock)
    assert len(load.kwh) == 8784
    assert load.kwh[load.start == minute(2024, 7, 1, 10)] == kwh


def test_yearly_energy_scales_a_year_or_a_part_of_one():
    assert read(bare(8784), "UTC", unit="W", yearly_kwh=500).kwh.sum() == pytest.approx(500)
    assert read(meter(), yearly_kwh=8760).kwh.mean() == pytest.approx(1)


def test_typical_days_follow_weekdays_holidays_and_the_household_season():
    def noons(name, *days):
        load = read(by_month(), name=name, year=2025, yearly_kwh=1000)
        assert load.kwh.sum() == pytest.approx(1000)
        found = np.array([load.kwh[load.start == minute(2025, *day, 11)][0] for day in days])
        return found / found[0]

    # A Thursday, a Saturday, a Sunday and Good Friday.
    assert noons("g25.csv", (1, 2), (1, 4), (1, 5), (4, 18)) == pytest.approx([1, 2, 3, 3])
    # Days 2 and 100.
    assert noons("h25.csv", (1, 2), (4, 10))[1] == pytest.approx(1.0288 / 1.24392, rel=1e-5)


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Load (kW)", True),
        ("kWh", True),
        ("EUR/kWh", False),
        ("Consumer price", False),
        ("value", False),
        ("PV kW", False),
    ],
)
def test_is_load_needs_a_sign(title, expected):
    assert is_load([source(f"time,{title}\n2024-06-01 00:00,1\n2024-06-01 01:00,2")]) is expected


@given(
    zone=st.sampled_from(["UTC", "Europe/Madrid", "America/New_York", "Asia/Kolkata"]),
    day=st.sampled_from([(2, 27), (3, 9), (3, 30), (10, 26), (11, 2), (12, 30)]),
    step=st.sampled_from([15, 30, 60]),
    unit=st.sampled_from(["Wh", "kWh", "MWh", "W", "kW", "MW"]),
    title=st.sampled_from(["Load ({})", "consumption_{}", "{}", "Verbrauch [{}]"]),
    marks=st.sampled_from([",.", ";,", ";.", "\t,"]),
    spelling=st.sampled_from(["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M:%S%z"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    stamps=st.sampled_from(["start", "end"]),
)
def test_round_trip(zone, day, step, unit, title, marks, spelling, encoding, stamps):
    start = minute(2024, *day) + step * np.arange(3 * 1440 // step)
    kwh = np.random.default_rng(step).integers(0, 5000, len(start)) / 8
    values = kwh * {"W": 1e3, "k": 1, "M": 1e-3}[unit[0]] * (1 if "h" in unit else 60 / step)
    rows = [
        datetime.fromtimestamp(60 * int(at), ZoneInfo(zone)).strftime(spelling)
        + marks[0]
        + f"{value:.6f}".replace(".", marks[1])
        for at, value in zip(start + step * (stamps == "end"), values, strict=True)
    ]
    text = "\r\n".join([f"time{marks[0]}{title.format(unit)}", *rows])
    load = read(text.encode(encoding), zone, stamps=stamps)
    assert load.start.tolist() == start.tolist()
    assert load.kwh == pytest.approx(kwh)


@pytest.mark.parametrize(
    "text", [meter(), meter("i-DE"), meter("datadis"), by_month()], ids=range(4)
)
@given(
    at=st.integers(0, 3000),
    cut=st.sampled_from([0, 1, 5, 60, 10**6]),
    junk=st.sampled_from(["", ";", ",", "\n", '"', "-", "99999999999999999999", "\0", "é", "e400"]),
)
def test_a_mangled_file_is_read_or_refused(text, at, cut, junk):
    sources = [source(text[:at] + junk + text[at + cut :], "h25.csv")]
    is_load(sources)
    with suppress(InputError):
        describe_load(sources, Load())
    with suppress(InputError):
        read_load(sources, Load(yearly_kwh=1000), None)

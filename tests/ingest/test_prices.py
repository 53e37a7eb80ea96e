from datetime import UTC
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from ingest.prices import life_prices
from ingest.sources import read_sources
from model.errors import InputError
from tests.ingest.builders import local_year, slot, source, study_with

LEAP_DAY = slice(slot(2, 29, 0), slot(3, 1, 0))


def prices(sources, first_year=2023, years=1, site=None, **entry):
    study = study_with(
        {
            "finance": {"first_year": first_year, "lifetime_years": years},
            "site": site or {},
            "prices.central": entry,
        }
    )
    return life_prices(study.prices["central"], sources, study)


def table(times, price=lambda time: 100 * time.day + time.hour, title="price"):
    return source(f"time,{title}\n" + "".join(f"{t.isoformat()},{price(t)}\n" for t in times))


def matrix(*years, rows=8760):
    lines = [
        ",".join(map(str, [hour, *(year + hour / 1e4 for year in years)]))
        for hour in range(1, rows + 1)
    ]
    return source("\n".join([",".join(map(str, ["hour", *years])), *lines]))


def test_a_local_year_lands_on_utc_slots():
    (row,), warnings = prices([table(local_year(2023))])
    assert row[slot(1, 5, 11)] == 512
    assert row[slot(7, 5, 11)] == 513
    assert row[slot(12, 31, 23)] == 100
    assert np.flatnonzero(np.isnan(row)).tolist() == list(range(LEAP_DAY.start, LEAP_DAY.stop))
    assert not warnings


@pytest.mark.parametrize("zone", [UTC, ZoneInfo("Europe/Madrid")])
def test_utc_stamps_may_cover_a_utc_or_a_local_year(zone):
    times = [time.astimezone(UTC) for time in local_year(2023, zone)]
    assert prices([table(times)])[0][0, slot(7, 5, 11)] == 511


def test_finer_steps_are_averaged_and_coarser_repeated():
    quarters = table(local_year(2023, step_minutes=15), lambda time: time.minute)
    assert np.nanmin(prices([quarters])[0]) == np.nanmax(prices([quarters])[0]) == 22.5
    days = table([time for time in local_year(2023) if not time.hour], lambda time: time.day)
    (row,), warnings = prices([days])
    assert row[[slot(7, 5, 21), slot(7, 5, 22)]].tolist() == [5, 6]
    assert "shape of the day" in warnings[0]
    months = [time for time in local_year(2023) if (time.day, time.hour) == (1, 0)]
    assert prices([table(months, lambda time: time.month)])[0][0, slot(12, 31, 22)] == 12


def test_a_half_hour_zone_straddles_slots():
    (row,), _ = prices([table(local_year(2023, ZoneInfo("Asia/Kolkata")))])
    assert row[slot(3, 5, 6)] == (511 + 512) / 2
    assert row[slot(12, 31, 18)] == (3123 + 100) / 2


def test_repeat_cycles_from_the_first_year_of_life():
    files = [table(local_year(year), lambda time: time.year) for year in (2021, 2023, 2024)]
    life, _ = prices(files, 2023, 6, repeat=True, factor=0.5, escalation=0.1)
    expected = [0.5 * 1.1**k * year for k, year in enumerate([2023, 2024, 2021] * 2)]
    assert np.nanmin(life, axis=1) == pytest.approx(expected)
    # 2024 meets 2024; 2027 meets 2024 and 2028 meets 2021.
    assert np.isnan(life).sum(axis=1).tolist() == [24, 0, 24, 24, 24, 24]
    assert prices(files, 2030, repeat=True)[0][0, 0] == 2021
    with pytest.raises(InputError, match=r"2021, 2023-2024, but the plant also runs in 2025-2028"):
        prices(files, 2023, 6)


def test_a_leap_year_may_lack_its_leap_day():
    times = [time for time in local_year(2024) if (time.month, time.day) != (2, 29)]
    (row,), _ = prices([table(times)], 2024)
    assert np.isnan(row[LEAP_DAY]).all()
    assert row[[slot(2, 28, 22), slot(2, 28, 23), slot(3, 1, 0)]].tolist() == [2823, 100, 101]


def test_gaps_clashes_and_part_years_are_refused():
    times = local_year(2023)
    with pytest.raises(InputError, match=r"line 102: .* to 2023-01-05 07:00.*`max_gap_hours`"):
        prices([table(times[:100] + times[104:])])
    with pytest.raises(InputError, match="has another value"):
        prices([table(times), table(times[:5], lambda _: 1)])
    with pytest.raises(InputError, match="no whole year"):
        prices([table(times[:-4])], repeat=True)
    assert "count once" in prices([table(times), table(times[:5])])[1][0]


def test_gaps_are_filled_by_a_line_or_from_the_nearest_day():
    times = local_year(2023)
    (whole,), _ = prices([table(times)])
    (row,), warnings = prices([table(times[:100] + times[103:])])
    np.testing.assert_allclose(row, whole)
    assert "3 h in all" in warnings[0]
    (row,), _ = prices([table(times[:96] + times[144:])], max_gap_hours=48)
    assert row[[slot(1, 5, 11), slot(1, 6, 11)]].tolist() == [412, 712]
    assert not prices([table(times, lambda time: 50 * (time.month != 5))])[1]


def test_a_short_gap_at_the_edge_of_a_year_is_filled():
    (row,), warnings = prices([table(local_year(2023)[1:-2])])
    assert row[[slot(12, 31, 23), slot(12, 31, 22)]].tolist() == [200, 3023]
    assert "lacks 3 h" in warnings[0]


@pytest.mark.parametrize("step_minutes", [60, 30, 15])
def test_hours_and_quarters_in_one_file(step_minutes):
    times = [t for t in local_year(2023, step_minutes=15) if t.month > 9 or not t.minute]
    study = study_with({"step_minutes": step_minutes})
    file = table(times, lambda time: 10 + time.minute)
    (row,), warnings = life_prices(study.prices["central"], [file], study)
    hours = row.reshape(366 * 24, -1)
    assert (hours[slot(9, 30, 21)] == 10).all()
    expected = {60: [32.5], 30: [17.5, 47.5], 15: [10, 25, 40, 55]}[step_minutes]
    assert hours[slot(9, 30, 22)].tolist() == expected
    assert not warnings


def test_bare_values_need_a_year_and_a_zone_may_be_half_an_hour_off():
    bare = source("Preis\n" + "".join(f"{hour % 24 * 2},25\n" for hour in range(8760)))
    with pytest.raises(InputError, match="set `year`"):
        prices([bare])
    assert prices([bare], year=2023, timezone="UTC")[0][0, 2] == 4.25
    # That slot starts at 17:30 UTC, which is 23:00 there.
    assert prices([bare], repeat=True, timezone="Asia/Kolkata")[0][0, 17] == 46.25


def test_a_unit_option_and_a_foreign_currency():
    small = table(local_year(2023), lambda _: 0.05)
    assert "set `unit`" in prices([small])[1][0]
    assert prices([small], unit="per_kwh")[0][0, 0] == 50
    with pytest.raises(InputError, match="use one of per_mwh"):
        prices([small], unit="MW")
    assert "in GBP" in prices([table(local_year(2023), title="Price (£/MWh)")])[1][0]


def test_a_formats_zone_beats_the_sites(shared):
    sources = read_sources([str(shared / "data/prices/omie/marginalpdbc_2024_bundle.zip")])
    omie, _ = prices(sources, 2024, site={"timezone": "Europe/Lisbon"})
    plain, _ = prices(read_sources([str(shared / "data/prices/spain/es_2024.csv")]), 2024)
    np.testing.assert_allclose(omie, plain, atol=0.011)


def test_columns_and_units():
    two = table(local_year(2023), lambda _: "4.5,0.07", "ES (ct/kWh),PT (EUR/kWh)")
    with pytest.raises(InputError, match="set `column`"):
        prices([two])
    assert prices([two], column="es")[0][0, 0] == pytest.approx(45)
    assert prices([two], column="PT")[0][0, 0] == pytest.approx(70)


def test_the_matrix_is_used_as_it_is():
    life, warnings = prices([matrix(2023, 2024, 2025)], 2024, 2, timezone="UTC")
    assert life[:, slot(3, 1, 0)].tolist() == [2024.1417, 2025.1417]
    assert np.isnan(life[:, LEAP_DAY]).all()
    assert not warnings
    with pytest.raises(InputError, match="needs 8,760 rows"):
        prices([matrix(2023, rows=8759)])


@pytest.mark.parametrize(("clock", "hours_ahead"), [(None, 1), ("elapsed", 1), ("wall", 2)])
def test_the_clock_of_a_matrix(clock, hours_ahead):
    (row,), warnings = prices([matrix(2023)], clock=clock)
    # 1 July begins 181 days into the year, and rows count from 1.
    assert row[slot(7, 1, 0)] == pytest.approx(2023 + (181 * 24 + 1 + hours_ahead) / 1e4, abs=1e-9)
    assert row[0] == 2023.0002
    assert bool(warnings) == (clock is None)


def test_a_curve_meets_its_baseloads():
    curve = {"baseload_per_mwh": {2024: 60, 2026: 40}}
    life, _ = prices([], 2023, 5, file=None, curve=curve)
    assert np.nanmean(life, axis=1) == pytest.approx([60, 60, 50, 40, 40])
    assert np.isnan(life).sum(axis=1).tolist() == [24, 0, 24, 24, 24]


@pytest.mark.parametrize(
    ("latitude", "longitude", "month", "utc_hour"), [(37, -7.5, 4, 12), (-33, 142.5, 10, 2)]
)
def test_the_default_dip_is_at_solar_noon_in_spring(latitude, longitude, month, utc_hour):
    site = {"latitude": latitude, "longitude": longitude, "timezone": None}
    (row,), _ = prices([], site=site, file=None, curve={"baseload_per_mwh": 50})
    assert row[slot(month, 15, utc_hour)] == pytest.approx(np.nanmin(row))


def test_a_given_shape_follows_the_local_clock():
    curve = {"baseload_per_mwh": 10, "shape": [[int(hour == 12) for hour in range(24)]]}
    (row,), _ = prices([], file=None, curve=curve)
    assert row[[slot(1, 9, 11), slot(7, 9, 10), slot(7, 9, 11)]] == pytest.approx([240, 240, 0])


@pytest.mark.parametrize(
    ("name", "column", "mean"),
    [
        ("spain/es_2023.csv", None, 87.10),
        ("spain/es_2024.csv", None, 63.04),
        ("entsoe/older_DE-LU_2019.csv", None, 37.67),
        ("entsoe/new_FI_2024_GUI_ENERGY_PRICES.csv", None, 45.57),
        ("smard/*.csv", "Frankreich", 58.02),
    ],
)
def test_real_files_give_their_published_means(shared, name, column, mean):
    sources = read_sources([str(shared / "data/prices" / name)])
    life, _ = prices(sources, 2024, repeat=True, column=column)
    assert np.nanmean(life) == pytest.approx(mean, abs=0.005)


def test_entries_share_a_file_only_where_they_read_it_alike():
    files, parsed = [matrix(2023, 2024)], {}
    study = study_with({"finance.lifetime_years": 2})

    def read(sources, **changes):
        entry = study.prices["central"].model_copy(update=changes)
        shared, alone = (life_prices(entry, sources, study, known) for known in (parsed, None))
        np.testing.assert_array_equal(shared[0], alone[0])
        assert shared[1] == alone[1]
        return len(parsed)

    assert read(files) == read(files, escalation=0.1, factor=2) == 1
    assert read(files, timezone="UTC") == 2
    assert read([matrix(2023, 2024, 2025)]) == 3

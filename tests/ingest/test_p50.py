import numpy as np
import pytest

from ingest.alignment import Alignment
from ingest.p50 import normalise
from model import calendar
from model.resource.records import Timeline

MINUTE = np.timedelta64(60, "s")


def stamps(*years, minute=30, step=60):
    return np.concatenate([calendar.interval_starts(y, step) for y in years]) + minute * MINUTE


def test_instants_are_interpolated_to_the_middle_of_the_hour():
    time = stamps(2023, minute=10)
    values = np.zeros(len(time))
    values[12] = 6
    day = Alignment(Timeline(time), 60).apply(values)[0, :24]
    # 11:30 is a third of the way from 11:10 to 12:10.
    assert day[10:14] == pytest.approx([0, 2, 4, 0])


def test_a_finer_record_is_averaged():
    time = stamps(2023, minute=0, step=30) + 15 * MINUTE
    aligned = Alignment(Timeline(time, 30), 60).apply(np.arange(len(time), dtype=float))
    assert aligned[0, :2] == pytest.approx([0.5, 2.5])


def test_a_step_that_does_not_divide_the_interval_is_averaged():
    time = stamps(2023, minute=5, step=10)
    aligned = Alignment(Timeline(time, 10), 15).apply(np.arange(len(time)) * 10.0 + 5)
    assert aligned[0, 1:4] == pytest.approx([22.5, 37.5, 52.5])


@pytest.mark.parametrize("shift_minutes", [-300, 240])
def test_a_shifted_leap_year_without_its_leap_day_stays_complete(shift_minutes):
    time = stamps(2024)
    time = time[time.astype("datetime64[D]") != np.datetime64("2024-02-29")]
    alignment = Alignment(Timeline(time).shifted(shift_minutes), 60)
    hours = alignment.apply(np.arange(8760.0) % 24).reshape(366, 24)
    # The hour next to the absent day is interpolated across it.
    assert (hours != (np.arange(24) - shift_minutes // 60) % 24).sum() <= 2


@pytest.mark.parametrize("year", [2023, 2024])
def test_a_missing_leap_day_takes_the_28th(year):
    time = stamps(year)
    time = time[time.astype("datetime64[D]") != np.datetime64("2024-02-29")]
    days = Alignment(Timeline(time), 60).apply(np.arange(8760.0) // 24).reshape(366, 24)
    assert days[57:61, 12].tolist() == [57, 58, 58, 59]


def test_a_local_year_wraps_around_the_utc_one():
    time = stamps(2001) + 300 * MINUTE
    alignment = Alignment(Timeline(time, utc_offset_minutes=-300), 60)
    assert alignment.years == (2001,)
    assert alignment.apply(np.arange(8760.0))[0, 3:7].tolist() == [8758, 8759, 0, 1]


def test_incomplete_years_are_left_out():
    assert Alignment(Timeline(stamps(2021, 2022, 2023)[48:-5000]), 60).years == (2022,)


def test_shape_years_share_the_long_term_yield_and_keep_their_weather():
    time = stamps(2019, 2020, 2021)
    values = np.random.default_rng(0).random(len(time))
    year = time.astype("datetime64[Y]").astype(int) + 1970
    month = time.astype("datetime64[M]").astype(int) % 12
    values[year == 2021] *= 0.5
    power, result = normalise(values, Alignment(Timeline(time), 60), [2020, 2021], scale=True)
    slot = calendar.slot_of(time, 60)
    for row, shape_year in enumerate([2020, 2021]):
        for m in range(12):
            hours = (year == shape_year) & (month == m)
            scaled = power[row, slot[hours]]
            assert scaled.mean() == pytest.approx(values[month == m].mean())
            assert scaled == pytest.approx(values[hours] * result.coefficient[row, m])
    assert result.p50_kwh_per_kwp == pytest.approx(8760 * values.mean(), rel=1e-3)


def test_without_scaling_a_year_keeps_its_own_yield():
    values = np.repeat([0.1, 0.3], 8760)
    power, result = normalise(
        values, Alignment(Timeline(stamps(2021, 2022)), 60), [2022], scale=False
    )
    assert power == pytest.approx(0.3)
    assert result.record_kwh_per_kwp == pytest.approx({2021: 876, 2022: 2628})

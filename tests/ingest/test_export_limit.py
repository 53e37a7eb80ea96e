"""Each form of the export limit, as shares by year and slot."""

import numpy as np
import pytest
from pydantic import ValidationError

from ingest.export_limit import export_share
from ingest.sources import Source
from model.errors import InputError
from tests.ingest.wind_files import slot, study_with, table

NOON = [1] * 12 + [0.5] + [1] * 11


def shares(text=None, study=None, **keys):
    keys |= {"file": "limit.csv"} if text else {}
    made = study_with(limits={"export": keys}, finance={"lifetime_years": 4}, **study or {})
    sources = [Source("limit.csv", text.encode())] if text else []
    return export_share(sources, made.limits.export, made)[0]


def test_an_hour_s_limit_holds_for_each_of_its_quarters_in_every_year():
    share = shares(table("time,share", NOON), {"step_minutes": 15})
    assert np.array_equal(share, np.tile(np.repeat(NOON, 4), (4, 366)))


def test_finer_rows_are_averaged():
    assert shares(table("time,share", [1, 0.5], minutes=30, rows=17_520)) == pytest.approx(0.75)


def test_a_file_of_several_years_gives_each_its_own():
    text = table("time,share", np.repeat([0.2, 0.4, 0.6], 8760), start="2025-01-01", rows=26_280)
    assert shares(text)[:, 0] == pytest.approx([0.4, 0.6, 0.6, 0.6])


def test_months_and_hours_follow_the_local_clock():
    rows = [NOON if month in (1, 7) else [1] * 24 for month in range(1, 13)]
    share = shares(study={"site": {"timezone": "Europe/Madrid"}}, by_month_and_hour=rows)[0]
    cut = np.flatnonzero(share < 1)
    assert (len(cut), cut[0], cut[-1]) == (62, slot("2026-01-01T11:00"), slot("2026-07-31T10:00"))


def test_a_pattern_ends_after_its_last_year():
    assert shares(by_month_and_hour=[NOON], last_year=2027)[:, 12].tolist() == [0.5, 0.5, 1, 1]


def test_a_year_s_share_holds_until_the_next_and_multiplies():
    share = shares(by_year={2029: 0.8, 2027: 0.4}, by_month_and_hour=[NOON])
    assert share[:, 11:13] == pytest.approx(np.outer([1, 0.4, 0.4, 0.8], [1, 0.5]))


def test_megawatts_are_refused_with_the_fix():
    with pytest.raises(InputError, match=r"limit\.csv, line 3.*divide MW by"):
        shares(table("time,limit", [1, 30], rows=48))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "needs a file"),
        ({"file": "x.csv", "unit": "MW"}, "shares of poi_mw"),
        ({"file": "x.csv", "by_month_and_hour": [NOON]}, "keep one"),
        ({"by_month_and_hour": [NOON] * 2}, "12 months"),
    ],
)
def test_forms_that_do_not_fit_are_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        shares(**keys)

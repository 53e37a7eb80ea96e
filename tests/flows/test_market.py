"""Each figure of a market run, by hand and against the reference files."""

import gzip
import json
from datetime import date, datetime

import duckdb
import numpy as np
import polars as pl
import pytest
from pytest import approx

from flows.market import FEW_DAYS
from model.errors import InputError
from publish.formatting import market as formatting
from publish.report.market import curves, hourly_means, render_market
from tests.market_files import UNITS, cleared, marginal, omie, saved


@pytest.fixture
def day(tmp_path):
    files = {"prices": marginal(), "units": UNITS}
    options = {name: [saved(tmp_path, name, data)] for name, data in files.items()}
    path = saved(tmp_path, "day", omie())
    return lambda **more: cleared(tmp_path, path, **options | more)


def test_a_tonne_has_no_cost_beside_added_supply(day):
    assert day(remove=["coal"], add_mw=100).total["abatement_cost_per_t"] is None


def test_removing_coal_by_hand(day):
    """Of its 300 MW, GAS1 takes 100 at 60 and RIGID 200 at 80."""
    run = day(remove=["coal"], co2_t_per_mwh={"combined_cycle": 0.4})
    lost = 100 * (60 - 40) + 200 * (80 - 40)
    base_welfare = 1000 * 1440 + (400 * 60 + 300 * 20) + 50 * 560
    prices = {"price": 60, "new_price": 80, "low_price": 60, "high_price": 100}
    rates = {f"{name}_per_mwh": price for name, price in prices.items()}
    rates["abatement_cost_per_t"] = lost / 285
    amounts = {
        **{"volume_mwh": 1000, "new_volume_mwh": 1000, "added_mwh": 0, "removed_mwh": 300},
        **{"buyer_surplus": 1000 * 1440, "new_buyer_surplus": 1000 * 1420},
        **{"seller_surplus": 400 * 60 + 300 * 20, "new_seller_surplus": 400 * 80 + 350 * 20},
        **{"flow_surplus": 50 * 560, "new_flow_surplus": 50 * 580},
        **{"welfare": base_welfare, "new_welfare": base_welfare - lost},
        **{"avoided_co2_t": 300 * 0.95, "net_avoided_co2_t": 300 * (0.95 - 0.4)},
    }
    assert run.periods.drop("start", "minutes", "zone", "is_home").row(5, named=True) == approx(
        rates | amounts
    )
    assert {key: run.total[key] for key in rates | amounts} == approx(
        rates | {key: 24 * value for key, value in amounts.items()}
    )
    assert run.about["restoring_mw"] == approx(200, abs=0.02)
    assert (run.about["unclassified_share"], run.about["warnings"]) == (0, [FEW_DAYS])
    assert (
        formatting.finding(run) == "Without coal, the mean price rises from 60.00 to 80.00 EUR/MWh."
    )
    assert formatting.comparison(run)[1][-1] == ["Welfare, EUR", "35.95 M", "35.71 M", "-240,000"]
    assert dict(formatting.figures(run)) == {
        "Change in one period's price": "+20.00 to +20.00 EUR/MWh",
        "Range of the new mean price": "60.00 to 100.00 EUR/MWh",
        "Sales removed": "7,200 MWh",
        "CO₂ avoided, gross": "6,840 t",
        "Cost of a gross tonne": "35.09 EUR/t",
        "CO₂ avoided, net": "3,960 t",
        "Flat supply to restore the price": "200 MW",
        "Sales with no technology": "0.0 %",
    }


@pytest.mark.parametrize(
    ("mw", "at_price", "price", "volume", "gain"),
    [
        (100, 0, 60, 1000, 100 * 60),
        (300, 0, 40, 1000, 250 * 60 + 50 * 40),
        (600, 0, 30, 1050, 250 * 60 + 300 * 40 + 50 * 30),
        (600, 45, 45, 1000, 250 * 15),
        (600, 70, 60, 1000, 0),
        (9000, -10, -10, 1200, 250 * 70 + 300 * 50 + 400 * 10 + 200 * 40),
    ],
)
def test_a_flat_block_by_hand(day, mw, at_price, price, volume, gain):
    total = day(add_mw=mw, at_price=at_price).total
    assert (total["new_price_per_mwh"], total["new_volume_mwh"]) == (price, 24 * volume)
    assert total["new_welfare"] - total["welfare"] == approx(24 * gain, abs=1e-6)


def profile(year, count=24):
    """Full at 11:00 and 12:00 UTC, and half at 13:00."""
    shares = {11: 1, 12: 1, 13: 0.5}
    days = (f"{year}-01-31", f"{year}-02-01")
    rows = [f"{d}T{h:02}:00Z,0,{shares.get(h, 0)}" for d in days for h in range(count)]
    return "\n".join(["time,wind,sun", *rows])


@pytest.mark.parametrize("year", [2024, 2019])
def test_a_profile_shapes_the_offer(tmp_path, day, year):
    shape = {"profile": saved(tmp_path, "sun.csv", profile(year)), "profile_column": "sun"}
    run = day(add_mw=600, **shape)
    assert hourly_means(run)["new_price_per_mwh"].to_list() == [60] * 12 + [30, 30, 40] + [60] * 9
    total = run.total
    assert (total["added_mwh"], total["captured_price_per_mwh"]) == (1500, approx(32))
    assert (total["least_change_per_mwh"], total["most_change_per_mwh"]) == (-30, 0)
    assert total["net_avoided_co2_t"] == approx(0.95 * (300 + 300 + 50))
    assert run.shown.row["start"].hour == 11
    # Three sunny hours cannot make up for 21 dearer ones.
    assert day(remove=["coal"], **shape).about["restoring_mw"] is None


def test_a_profile_that_will_not_do(tmp_path, day):
    for text, column, message in (
        (profile(2024), None, "name one of time, wind, sun with --profile-column"),
        (profile(2024, 20), "sun", "has no value for 2024-01-31 23:00 UTC"),
        (profile(2024).replace("0.5", "500"), "sun", "line 15.*is no output in kW per kW"),
    ):
        with pytest.raises(InputError, match=message):
            day(add_mw=1, profile=saved(tmp_path, "sun.csv", text), profile_column=column)


def test_months_and_years_are_local_and_weighted_by_time(tmp_path):
    dear = {"MI": [("TOWN", "C", 10, 1500, 10), ("GAS1", "V", 400, 156, 10)]}
    saved(tmp_path, "curves/a", omie(date(2025, 12, 31)))
    saved(tmp_path, "curves/b", omie(date(2026, 1, 1), {1: dear}, quarters=True))
    run = cleared(tmp_path, tmp_path / "curves", add_mw=300)
    assert run.totals.select("year", "month", "hours", "price_per_mwh").rows() == [
        (2025, 12, 24, 60),
        (2026, 1, 24, 61),
        (2025, None, 24, 60),
        (2026, None, 24, 61),
        (None, None, 48, 60.5),
    ]
    head, rows = formatting.by_month(run)
    assert len(head) == len(rows[0])
    assert rows[0] == ["2025-12", "24", "60.00", "40.00", "+480,000", "-48,000", "+408,000"]


def test_missing_units_are_refused_or_stated(tmp_path, day):
    with pytest.raises(InputError, match="day: none of its units has a technology; give --units"):
        day(remove=["coal"], units=[])
    with pytest.raises(InputError, match="bare: names no units"):
        cleared(tmp_path, saved(tmp_path, "bare", omie(units=False)), remove=["coal"])
    with pytest.raises(InputError, match="no technology 'cole'; did you mean coal"):
        day(remove=["cole"])
    with pytest.raises(InputError, match="COAL: has no offer in the curves; did you mean COAL1"):
        day(remove_units=["coal"])
    run = day(remove=["nuclear"], units=[saved(tmp_path, "few", UNITS.replace("COAL1", "OTHER"))])
    assert run.about["unclassified_share"] == approx(300 / 950)
    said = " ".join(run.about["warnings"])
    for words in ("no offer of nuclear", "31.6 % of the matched sales", "leave out combined_cycle"):
        assert words in said


def test_a_plain_table_may_name_technologies_itself(tmp_path):
    rows = ["1,buy,99,10,", "1,sell,5,4,Coal", "1,sell,5,12,wind", "1,sell,50,9,gas"]
    path = saved(tmp_path, "steps.csv", "\n".join(["period,side,price,mw,technology", *rows]))
    assert cleared(tmp_path, path, remove=["coal"]).total["removed_mwh"] == 2.5
    assert cleared(tmp_path, path, remove=["wind"]).total["new_price_per_mwh"] == 50


def test_a_flow_is_not_displaced_by_a_cheaper_offer(tmp_path):
    text = "period,side,price,mw,kind\n1,buy,99,10,\n1,sell,40,6,flow\n1,sell,50,9,"
    total = cleared(tmp_path, saved(tmp_path, "steps.csv", text), add_mw=5, at_price=-3).total
    assert (total["price_per_mwh"], total["new_price_per_mwh"]) == (50, -3)


def test_the_lake_holds_the_steps_and_the_run(tmp_path, day):
    run, lake = day(add_mw=300), tmp_path / "lake"

    def one(query, *tables):
        return duckdb.execute(query, [f"{lake}/{table}/*.parquet" for table in tables]).fetchall()[
            0
        ]

    query = "select sum(matched_mw), min(epoch(start)) from read_parquet(?) where is_offer"
    assert one(query, "curated/market_steps") == (24_000, run.periods["start"][0].timestamp())
    query = "select avg(new_price_per_mwh), any_value(inputs) from read_parquet(?) "
    query += "join read_parquet(?) using (run_id)"
    price, inputs = one(query, "market/market_periods", "market/market_runs")
    assert price == 40
    assert (lake / json.loads(inputs)[str(tmp_path / "day")]).read_bytes() == omie()
    assert one("select count(*) from read_parquet(?)", "market/market_totals") == (3,)


def test_the_page_draws_the_period_asked_for_and_keeps_text_as_text(tmp_path, day):
    run = day(remove=["coal"], add_mw=50, shown=datetime(2024, 2, 1, 19, 30))
    assert run.shown.row["start"].hour == 18
    new, *_, offers, bids = curves.__wrapped__(run).axes[0].patches
    assert new.get_data().values.tolist() == [-500, 0, 0, 60, 80, 100]
    assert new.get_data().edges.tolist() == [0, 50, 450, 500, 850, 1350, 1850]
    assert offers.get_data().values.tolist() == [-500, 0, 40, 60, 80, 100]
    assert bids.get_data().edges.tolist() == [0, 1000, 1200]
    with pytest.raises(InputError, match="choose one from 2024-02-01 00:00 to 2024-02-01 23:00"):
        day(shown=datetime(2024, 2, 2))
    text = "period,zone,side,price,mw\n1,<b>x,buy,9,1\n1,<b>x,sell,5,2"
    page = render_market(cleared(tmp_path, saved(tmp_path, "steps.csv", text)))
    assert "&lt;b&gt;x" in page and "<b>x" not in page


@pytest.fixture
def samples(shared):
    return shared / "samples" / "market"


@pytest.fixture
def real(samples, tmp_path_factory):
    """On one lake, so that the day is read once."""
    folder = tmp_path_factory.getbasetemp() / "real-market"
    files = {"prices": "marginalpdbc_20240201.1", "units": "units.csv.gz"}
    options = {key: [str(samples / name)] for key, name in files.items()}
    path = samples / "curva_pbc_uof_20240201.1.gz"
    return lambda curves=path, **more: cleared(folder, curves, **options | more)


FIGURES = {
    "price": ("price_per_mwh", 0.005),
    "volume": ("volume_mwh", 0.05),
    **{name: (name, 1) for name in ("buyer_surplus", "seller_surplus", "flow_surplus")},
}


def assert_as_in(reference, periods, case, prefix="new_"):
    compared = [name for name in FIGURES if case + name in reference]
    assert compared
    for name in compared:
        column, tolerance = FIGURES[name]
        expected = reference[case + name].to_numpy()
        assert periods[prefix + column].to_numpy() == approx(expected, abs=tolerance), name


def test_the_real_day_clears_to_its_published_prices_and_volumes(samples, real):
    run = real()
    published = np.loadtxt(
        samples / "marginalpdbc_20240201.1", delimiter=";", usecols=5, skiprows=1, comments="*"
    )
    assert run.periods["price_per_mwh"].to_list() == published.tolist()
    assert_as_in(pl.read_csv(samples / "reference_20240201.csv"), run.periods, "", "")
    assert run.total["volume_mwh"] == approx(563_103.3, abs=0.05)
    assert run.about["unclassified_share"] == approx(0.03, abs=0.01)
    alone = real(prices=[]).periods["price_per_mwh"].to_numpy() - published
    assert ((abs(alone) < 0.005).sum(), alone.mean()) == (10, approx(-0.26, abs=0.005))


@pytest.mark.parametrize("mw", [50, 100, 500, 1000, 2000])
def test_the_real_day_with_more_supply(samples, real, mw):
    run = real(add_mw=mw)
    assert_as_in(pl.read_csv(samples / "reference_20240201.csv"), run.periods, f"add_{mw}_")
    if gain := {500: 832_868, 2000: 3_191_858}.get(mw):
        assert run.total["new_welfare"] - run.total["welfare"] == approx(gain, abs=1)


@pytest.mark.parametrize(("name", "lost"), [("coal", 73_535), ("pv", 6_269_172)])
def test_the_real_day_without_a_technology(samples, real, name, lost):
    run, reference = real(remove=[name]), pl.read_csv(samples / "reference_20240201.csv")
    assert_as_in(reference, run.periods, f"no_{name}_")
    for column, expected in (
        ("low_price_per_mwh", f"no_{name}_price_back"),
        ("high_price_per_mwh", f"no_{name}_price_out"),
        ("removed_mwh", f"{name}_matched"),
    ):
        assert run.periods[column].to_numpy() == approx(reference[expected].to_numpy(), abs=0.005)
    assert run.total["welfare"] - run.total["new_welfare"] == approx(lost, abs=1)
    mw = run.about["restoring_mw"]
    enough, less = (real(remove=[name], add_mw=it).total for it in (mw, mw - 0.05))
    assert enough["new_price_per_mwh"] <= enough["price_per_mwh"] + 1e-9 < less["new_price_per_mwh"]


def test_the_real_day_with_more_demand(tmp_path, samples, real):
    """A bid of 4,000 MW and an offer to match it are put in, and the offer is then removed."""
    *lines, closing = gzip.decompress(
        (samples / "curva_pbc_uof_20240201.1.gz").read_bytes()
    ).splitlines()
    for hour in range(1, 25):
        for step in ("MORE;C;4.000,0;1.500,00", "PROP;V;4.000,0;-500,00"):
            lines += [f"{hour};01/02/2024;MI;{step};{state};".encode() for state in "OC"]
    periods = real(
        saved(tmp_path, "day", b"\r\n".join([*lines, closing])), remove_units=["PROP"]
    ).periods
    reference = pl.read_csv(samples / "reference_20240201.csv")
    for prefix, suffix in (("new", "above"), ("low", "back"), ("high", "out")):
        assert (
            periods[f"{prefix}_price_per_mwh"].to_list()
            == reference[f"short_4000_{suffix}"].to_list()
        )


def test_the_sunny_day_from_a_plain_table(tmp_path, samples):
    path, prices = samples / "steps_20250621.csv.gz", [str(samples / "marginalpdbc_20250621.1")]
    reference = pl.read_csv(samples / "reference_20250621.csv")
    for mw in (500, 1000, 2000):
        periods = cleared(tmp_path, path, prices=prices, add_mw=mw).periods
        assert_as_in(reference, periods, f"add_{mw}_")
    assert_as_in(reference, periods, "", "")
    more = "".join(
        f"{h},buy,1500,2000,simple,\n{h},sell,-500,2000,simple,PROP\n" for h in range(1, 25)
    )
    text = gzip.decompress(path.read_bytes()).decode().replace("kind", "kind,unit", 1) + more
    short = cleared(
        tmp_path, saved(tmp_path, "short.csv", text), prices=prices, remove_units=["PROP"]
    )
    assert_as_in(reference, short.periods, "short_2000_")


@pytest.mark.parametrize("prices", [[], ["PMD_20090102.txt"]])
def test_the_old_layout_in_cents(tmp_path, samples, prices):
    path = samples / "OfferAndDemandCurve_1_20090102.TXT.gz"
    run = cleared(tmp_path, path, prices=[str(samples / name) for name in prices])
    assert run.periods.select("price_per_mwh", "volume_mwh").rows() == [(53.69, 25_312.1)]
    assert "cent/kWh" in run.about["warnings"][0]


def test_a_real_auction_with_split_hours_clears_to_its_matched_volume(tmp_path, samples):
    path = samples / "curva_pibc_uof_2024022401.csv.gz"
    matched = {}
    for line in gzip.decompress(path.read_bytes()).decode("latin-1").splitlines()[3:-1]:
        hour, _, zone, _, side, mw, _, state, _ = line.split(";")
        if side + state == "VC":
            mw = float(mw.replace(".", "").replace(",", "."))
            matched[int(hour), zone] = matched.get((int(hour), zone), 0) + mw
    periods = cleared(tmp_path, path).periods
    assert periods["zone"].to_list() == [zone for _, zone in sorted(matched)]
    assert periods["volume_mwh"].to_list() == approx([matched[key] for key in sorted(matched)])

"""Small studies and problems, made from nothing."""

import copy
from dataclasses import replace

import numpy as np
import polars as pl
import yaml

from model import calendar
from model.plant.load import Demand
from model.problem import TARIFF_ONLY, Design, Problem, scenarios_of
from model.study import Study

SLOTS = calendar.DAYS * 24
PLAIN = {
    "site": {"latitude": 40, "longitude": 0, "timezone": "UTC"},
    "resource": {"profiles": "profiles.csv"},
    "prices": {"central": {"file": "prices.csv"}},
    "limits": {"poi_mw": 10},
    "configurations": {"a": {"structure": "fixed", "area_ha_per_mw": 1}},
    "costs": {"capex": {"tranches": [{"per_mw": 100}]}},
    "finance": {"first_year": 2026, "lifetime_years": 1, "discount_rate": 0},
}
# 2 kW around the clock. `a` shines from 08:00 to 12:00 and `b` from 12:00 to 16:00.
SITE = {
    "prices": None,
    "limits": None,
    "load": {"yearly_kwh": 2 * 8760, "weekday_shape": [1] * 24},
    "tariff": {"import": {"price_per_mwh": 180}, "export": {"scheme": "none"}},
}


def merged(base, changes):
    result = copy.deepcopy(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if both else value
    return result


def problem(profile, price, **changes):
    """A problem whose years are a few hours long. `price` is [year][hour], or that by name."""
    prices = price if isinstance(price, dict) else {"central": price}
    data = merged(PLAIN, {"finance": {"lifetime_years": len(next(iter(prices.values())))}})
    data["prices"] = {name: {"file": "prices.csv"} for name in prices}
    study = Study.model_validate(merged(data, changes))

    def padded(rows, filler):
        rows = np.array(rows, dtype=float)
        return np.pad(rows, ((0, 0), (0, SLOTS - rows.shape[1])), constant_values=filler)

    by_name = {name: padded(rows, np.nan) for name, rows in prices.items()}
    return Problem(study, {2023: padded(profile, 0)}, by_name, scenarios_of(study, (2023,)))


def design(*mw, **sizes):
    return Design(np.array(mw, dtype=float), **sizes)


def random_case(seed):
    """The arguments of `problem` for a random study of four candidates, at real magnitudes."""
    rng = np.random.default_rng(seed)
    years, hours = int(rng.integers(1, 5)), 24

    def curve(scale):
        breaks = np.sort(rng.choice(np.arange(1, 40), rng.integers(0, 4), replace=False))
        ends = [{"up_to_mw": int(mw)} for mw in breaks] + [{}]
        tranches = [end | {"per_mw": scale * rng.uniform(0.4, 1.6)} for end in ends]
        return {"base": scale * rng.choice([0, 0.5, 3]), "tranches": tranches}

    configurations = {
        name: {
            "structure": str(rng.choice(["fixed", "single_axis", "east_west"])),
            "area_ha_per_mw": rng.uniform(0.8, 2),
            "min_mw": float(rng.choice([0, 0, 0, 0, 2])),
            "max_mw": [None, None, 12][rng.integers(3)],
        }
        for name in "abcd"
    }
    return {
        "profile": rng.random((4, hours)) * (rng.random(hours) < 0.7),
        "price": {name: rng.normal(20_000, 20_000, (years, hours)) for name in ("central", "low")},
        "prices": {"low": {"weight": rng.uniform(0.1, 2)}},
        "configurations": configurations,
        "limits": {"poi_mw": rng.uniform(5, 25), "area_ha": [None, 30, 60][rng.integers(3)]},
        "costs": {
            "capex": curve(70_000 * years),
            "opex": curve(10_000),
            "surcharges": {"single_axis": {"capex_per_mw": 9_000, "opex_per_mw": 500}},
            "scale_by": str(rng.choice(["structure", "plant"])),
        },
        "degradation": {"initial": 0.02, "yearly": rng.uniform(0, 0.05, years).tolist()},
        "finance": {"discount_rate": 0.07, "inflation": rng.uniform(0, 0.1, years).tolist()},
    }


def random_site(seed, **changes):
    rng = np.random.default_rng(seed)
    time, hour = calendar.interval_starts(2023, 60), np.arange(calendar.DAYS * 24) % 24
    sun = np.array([np.maximum(np.sin(np.pi * (hour - rise) / 12), 0) for rise in (4.5, 7.5)])
    demand = Demand.metered(time, np.zeros(8760, int), rng.gamma(3, 0.03, 8760), 60)
    keys = {
        "configurations": {name: {"structure": "fixed", "max_mw": 0.4} for name in "ab"},
        "costs": {"capex": {"tranches": [{"per_mw": rng.uniform(1e5, 2e5)}]}},
        "finance": {"lifetime_years": 2, "discount_rate": 0.05},
        "degradation": {"yearly": 0.1},
    }
    study = Study.model_validate(
        merged(merged(PLAIN | SITE | {"prices": {}, "limits": {}}, keys), changes)
    )
    price = np.zeros((2, len(hour)))
    price[:, calendar.leap_slots(60)] = np.nan
    profile = sun * np.repeat(rng.random(calendar.DAYS), 24)
    return Problem(
        study, {2023: profile}, {TARIFF_ONLY: price}, scenarios_of(study, (2023,)), demand
    )


def random_days(seed, **changes):
    """A site of about 5 MW whose two years have one day a month, so the hourly MILP is small."""
    rng = np.random.default_rng(seed)
    days = np.arange("2026-01", "2027-01", dtype="M8[M]") + np.timedelta64(14, "D")
    time = (days[:, None] + np.arange(0, 1440, 60).astype("m8[m]")).ravel()
    demand = Demand.metered(time, np.zeros(len(time), int), rng.gamma(3, 1.5, len(time)), 60)
    keys = {
        "configurations": {name: {"structure": "fixed", "max_mw": 15} for name in "ab"},
        "costs": {"capex": {"tranches": [{"per_mw": rng.uniform(4000, 6000)}]}},
        "limits": {"poi_mw": 3, "max_kw": 40_000},
    }
    return replace(random_site(seed, **merged(keys, changes)), demand=demand)


def write_study(folder, **changes):
    """A study on disk: mornings and evenings of 4 full hours, 50 a MWh, and a 10 MW connection."""
    time = calendar.interval_starts(2023, 60)
    hour = np.arange(8760) % 24
    pl.DataFrame(
        {
            "time": [f"{stamp}Z" for stamp in time],
            "a": 1.0 * ((hour >= 8) & (hour < 12)),
            "b": 1.0 * ((hour >= 12) & (hour < 16)),
        }
    ).write_csv(folder / "profiles.csv")
    flat = np.full(8760, 50.0)
    pl.DataFrame({"hour": np.arange(1, 8761), "2026": flat, "2027": flat}).write_csv(
        folder / "prices.csv"
    )
    study = {
        "configurations": {"b": {"structure": "fixed", "area_ha_per_mw": 2}},
        "costs": {"capex": {"tranches": [{"per_mw": 100_000}]}},
        "finance": {"lifetime_years": 2},
    }
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(merged(merged(PLAIN, study), changes), sort_keys=False), "utf-8")
    return path


# Each of the 20 MW earns 2 years × 365 days × 4 hours × 50, and costs 100,000.
WRITTEN_NPV = 20 * (2 * 365 * 4 * 50 - 100_000)

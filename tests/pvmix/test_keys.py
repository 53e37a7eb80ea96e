"""A key that is accepted changes a result, or the user is told that it does not."""

import re

import polars as pl
import pytest
import yaml
from polars.testing import assert_frame_equal

import pvmix
from model.study.export import ExportLimit
from model.study.land import Exclusion, Roads, Slopes, Table
from model.study.wind import WindProfile, WindSpeed
from tests.making import merged
from tests.market_files import year_of_steps
from tests.pvmix.rich import BATTERY, FARM, ROOT, SITE, results, write_inputs

# What repeats the study, and so would differ even for an idle key.
ECHOES = (
    *("parameters", "inputs", "warnings", "label", "scenario", "structure", "tilt_deg"),
    *("azimuth_deg", "gcr", "bifaciality", "max_angle_deg", "backtracking", "untaxed_revenue"),
)
FARM_MW, SITE_MW = {"a": 9, "b": 5}, {"a": 0.03, "b": 0.02}
SHAPE = [[1] * 12 + [2] * 12]
TMY = {"profiles": None, "weather_files": ["pvlib:723170TYA.CSV"]}
ROWS = {"tilt_deg": 30, "gcr": 0.6, "area_ha_per_mw": None}
LIGHT = FARM | {"inverter": None, "risk": None, "prices": {"high": FARM["prices"]["high"]}}
FROM_WEATHER = merged(
    LIGHT,
    {
        "resource": TMY,
        "configurations": {
            "a": ROWS | {"bifaciality": 0.7, "shade_response": "crystalline"},
            "b": {"gcr": 0.4},
        },
    },
)
FROM_FILES = LIGHT | {
    "resource": {"profiles": "years.csv", "shape_years": [2023]},
    "prices": {
        "high": {"file": "one.csv", "repeat": True},
        "low": {"files": ["one.csv"], "targets": {"baseload_per_mwh": 50, "capture_rate": 0.8}},
    },
}
MARKET = {"curves": "steps.csv", "added_solar_mw": 50, "reference": "a"}
FROM_CURVES = LIGHT | {"prices": {"high": {"market": MARKET}}}
TAXED = {
    "taxes": {"income": {"rate": 0.3}},
    "depreciation_years": 2,
    "loan": {"capex_share": 0.5, "interest": 0.05, "years": 2},
    "vat": [{"up_to_kw": 10, "value": 0.1}, {"value": 0.2}],
}
SIZED = BATTERY | {"mw": 2, "mwh": 4}
WIND = {"profile": {"file": "profiles.csv", "column": "twin"}, "yearly_variability": 0.05}
AT_GENERATOR = {"type": "ppa", "price_per_mwh": 60, "share": 0.3, "metered_at": "generator"}
HYBRID = LIGHT | {
    "wind": {"new": WIND | {"capex_per_mw": 60_000}, "old": WIND | {"existing_mw": 2}},
    "battery": SIZED,
    "contracts": {
        "offtake": AT_GENERATOR,
        "green": AT_GENERATOR | {"generators": ["pv"]},
        "toll": {"type": "tolling", "share": 0.5, "price_per_mw_year": 9000},
    },
    "risk": {"yearly_variability": 0.03, "regret": False},
}
RULED = merged(
    SITE,
    {
        "battery": BATTERY | {"mw": 0.01, "mwh": 0.02, "dispatch": "load_first"},
        # Each case also seeks the best design with no battery, which these two make quick.
        "tariff": {"power": None},
        "limits": {"max_kw": 0},
    },
)
MONTHLY = SITE | {
    "resource": {"monthly_kwh_per_kwp": [100] * 12},
    "load": {"monthly_kwh": [7000] * 12, "daytime_share": 0.5},
    "tariff": {
        "import": {"blocks": [{"up_to_kwh": 900, "price_per_mwh": 90}, {"price_per_mwh": 200}]},
        "export": {"scheme": "net"},
    },
}


def keys(text):
    return yaml.safe_load(text)


# A study, the design to value (None to find the best), and changes that must each move a result.
ACTIVE = {
    "farm": (merged(FARM, {"inverter": {"mw_ac": 9}}), FARM_MW, keys("""
        step_minutes: 30
        site.longitude: -70
        prices.low.curve.baseload_per_mwh: 60
        prices.low.curve.midday_dip: 0.5
        prices.low.money_year: 2020
        prices.low.weight: 2
        prices.low.factor: 2
        prices.low.escalation: 0.1
        limits.poi_mw: 5
        configurations.a.structure: east_west
        configurations.a.area_ha_per_mw: 0.9
        inverter.capex_per_mw_ac: 1
        inverter.opex_per_mw_ac: 100
        inverter.efficiency: 0.9
        inverter.mw_ac: 7
        inverter.part_load: {output_share: [0.1, 1], efficiency: [0.9, 0.98]}
        costs.capex.base: 0
        costs.capex.tranches.0.up_to_mw: 6
        costs.capex.tranches.0.per_mw: 1
        costs.opex.base: 900
        costs.opex_capex_share: 0.01
        costs.surcharges.fixed.capex_per_mw: 900
        costs.surcharges.fixed.opex_per_mw: 900
        costs.rent_per_ha: 900
        costs.scale_by: plant
        costs.capex_factor: 2
        costs.replacements.0.year: 2
        costs.replacements.0.capex_share: 0.1
        costs.replacements.0.per_mw: 1
        costs.replacements.0.per_mw_ac: 900
        costs.replacements.0.inflated: false
        costs.decommissioning_per_mw: 900
        costs.residual_capex_share: 0.1
        degradation.initial: 0.1
        degradation.yearly: 0.1
        finance.first_year: 2028
        finance.lifetime_years: 3
        finance.discount_rate: 0.1
        finance.inflation: 0.1
        finance.objective: undiscounted_profit
        finance.construction: [0.5, 0.5]
        finance.tax.rate: 0.1
        finance.tax.depreciation_years: 3
        finance.tax.depreciation: straight_line
        finance.tax.declining_rate: 0.3
        finance.debt.interest: 0.1
        finance.debt.years: 1
        finance.debt.dscr: 4
        finance.debt.max_gearing: 0.1
        finance.debt.repayment: annuity
        finance.debt.cover: after_tax
        finance.debt.merchant_dscr: 9
        finance.debt.yield_level: 90
        finance.debt.prices: low
        finance.debt.reserve_months: 6
        finance.debt.fee_share: 0.02
        finance.debt.closing_cost: 900
        finance.first_month: 7
        costs.capex_items.grid: {per_mw: 9, per_mw_ac: 9, per_ha: 9, fixed: 9}
        costs.opex_items.margin: {share: 0.1, of: [field]}
        costs.capex_items.margin: {share: 0.1, of: [field]}
        finance.bid: {project_irr: 0.5, equity_irr: 0.6, contract: offtake}
        contracts.offtake.type: floor
        contracts.offtake.price_per_mwh: 50
        contracts.offtake.share: 0.5
        contracts.offtake.years: 1
        contracts.offtake.start_year: 2
        contracts.offtake.escalation: 0.1
        contracts.firm.mw: 2
        sales.guarantees_per_mwh: 1
        sales.fees_per_mwh: 1
        sales.revenue_tax: 0.1
        risk.cvar_share: 0.8
        risk.weight: 0.9
        risk.yield_uncertainty.model: 0.05
        risk.yearly_variability: 0.1
        output.hourly: true
    """) | {"prices.low.curve.shape": SHAPE}),
    "limits": (LIGHT, None, keys("""
        limits.parcels.plain.area_ha: 5
        limits.parcels.plain.structures: [fixed]
        limits.max_kw: 5000
        limits.max_configurations: 1
        limits.min_block_mw: 9
        limits.max_capex: 500000
        limits.min_irr: 0.99
        limits.min_yearly_mwh: 900000
        limits.min_kw: 90000
        configurations.b.min_mw: 5
        configurations.a.max_mw: 1
        configurations.a.area_m2: 900
    """)),
    "land": (LIGHT | {"limits": {"poi_mw": 10}}, None, {"limits.area_ha": 5}),
    "weather": (FROM_WEATHER, FARM_MW, keys("""
        site.latitude: 36.2
        site.albedo: 0.4
        site.land_overhead: 0.2
        resource.system_loss: 0.1
        resource.losses.soiling: 0.1
        resource.losses.mismatch: 0.1
        resource.losses.wiring: 0.1
        resource.losses.availability: 0.1
        resource.losses.transformer: 0.1
        configurations.a.tilt_deg: 20
        configurations.a.azimuth_deg: 150
        configurations.a.gcr: 0.5
        configurations.a.bifaciality: 0.5
        configurations.a.rear_loss: 0.3
        configurations.a.shade_response: thin_film
        configurations.a.bypass_blocks: 3
        configurations.a.module_efficiency: 0.25
        configurations.b.backtracking: true
        configurations.b.max_angle_deg: 30
        configurations.b.mounting: roof
        module.model: pvgis6
        module.temperature_coefficient_per_k: -0.003
        horizon: {height_deg: [5, 9], azimuth_deg: [90, 200]}
    """)),
    "files": (FROM_FILES, FARM_MW, keys("""
        resource.profiles: profiles.csv
        resource.shape_years: [2022]
        resource.normalise: false
        prices.high.file: other.csv
        prices.high.repeat: false
        prices.high.weather_year: 2022
        prices.low.files: [other.csv]
        prices.low.targets.baseload_per_mwh: 60
        prices.low.targets.capture_rate: 0.7
        prices.low.targets.reference: b
        prices.low.targets.add_negative_prices: true
        resource.shift_minutes: 60
    """)),
    "curves": (FROM_CURVES, FARM_MW, keys("""
        prices.high.market.added_solar_mw: 90
        prices.high.market.offer_per_mwh: 45
        prices.high.market.reference: b
    """)),
    "battery": (
        merged(FARM, {"inverter": {"mw_ac": 6}, "contracts": {"offtake": {"share": 0}}})
        | {"risk": None, "prices": LIGHT["prices"]}
        | {"battery": SIZED | {"import_mw": 1, "replacement_years": [2]}},
        FARM_MW,
        keys("""
        battery.capex_per_mw: 1
        battery.capex_per_mwh: 1
        battery.opex_per_mw: 900
        battery.opex_per_mwh: 900
        battery.round_trip_efficiency: 0.8
        battery.usable_depth: 0.8
        battery.wear_per_mwh: 5
        battery.fade: 0.1
        battery.replacement_years: [1]
        battery.replacement_per_mwh: 1
        battery.capacity_payment_per_mw: 900
        battery.coupling: dc
        battery.import_mw: 0
        battery.import_fee_per_mwh: 9
        battery.mw: 1
        battery.mwh: 2
        """),
    ),
    "hybrid": (HYBRID, FARM_MW | {"new": 4}, keys("""
        wind.new.capex_per_mw: 1
        wind.new.opex_per_mw: 900
        wind.new.opex_per_mwh: 9
        wind.new.area_ha_per_mw: 0.3
        wind.new.degradation_yearly: 0.1
        wind.new.yearly_variability: 0.1
        wind.new.yield_uncertainty: 0.1
        wind.old.existing_mw: 5
        wind.old.last_year: 2027
        contracts.offtake.metered_at: connection
        contracts.green.generators: [new]
        contracts.toll.price_per_mw_year: 900
    """)),
    "wind's limits": (HYBRID | {"battery": None, "contracts": {}}, None, keys("""
        wind.new.turbine_mw: 7
        wind.new.min_mw: 90
        wind.new.max_mw: 1
    """)),
    "battery's limits": (
        LIGHT | {"battery": BATTERY | {"mwh": 4}},
        None,
        {"battery.hours": 8, "battery.max_mw": 0.5},
    ),
    "site": (merged(SITE, {"incentives": TAXED}), SITE_MW, keys("""
        site.timezone: America/Chicago
        finance.timing: year_start
        load.yearly_kwh: 50000
        tariff.calendar.0.months: [1]
        tariff.calendar.0.dates: [06-01, 07-01]
        tariff.calendar.0.summer_time: true
        tariff.calendar.0.days: [sunday]
        tariff.calendar.0.hours: [[9, 12]]
        tariff.holidays.country: FR
        tariff.holidays.fixed_only: true
        tariff.holidays.dates: [05-12]
        tariff.import.price_per_mwh.day: 100
        tariff.import.growth: 0.1
        tariff.import.growth_from_year: 1
        tariff.import.toll_per_mwh: 9
        tariff.export.scheme: none
        tariff.export.price_per_mwh: 9
        tariff.export.growth: 0.1
        tariff.export.growth_from_year: 1
        tariff.self_use_charge_per_mwh: 9
        tariff.generation_charge_per_mwh: 9
        tariff.power.calendar.0.hours: [[9, 12]]
        tariff.power.price_per_kw_year.day: 90
        tariff.power.contracted_kw.day: 9
        tariff.power.growth: 0.1
        tariff.power.growth_from_year: 1
        tariff.power.optimise: true
        tariff.power.excess.method: root_sum_square
        tariff.power.excess.price_per_kw: 9
        tariff.power.excess.per_day: true
        tariff.power.excess.tolerance: 0.1
        tariff.fee_per_month: 9
        tariff.taxes.vat.rate: 0.1
        tariff.taxes.vat.base: [power]
        tariff.taxes.vat.recoverable: true
        incentives.streams.premium.energy: exchanged
        incentives.streams.premium.per_mwh: [{up_to_kw: 10, value: 10}, {value: 20}]
        incentives.streams.premium.factor: 2
        incentives.streams.premium.whole_certificates: true
        incentives.streams.premium.years: 1
        incentives.streams.premium.escalation: 0.1
        incentives.streams.premium.escalating_share: 0.5
        incentives.streams.premium.taxable: false
        incentives.grants.state.fixed: 900
        incentives.grants.state.per_kw: 9
        incentives.grants.state.capex_share: 0.2
        incentives.grants.state.max_capex: 900
        incentives.grants.state.years: 2
        incentives.grants.state.paid_as: deduction
        incentives.vat.0.up_to_kw: 90
        incentives.vat.1.value: 0.3
        incentives.taxes.income.rate: 0.1
        incentives.taxes.income.deducts_interest: false
        incentives.taxes.income.refunds_losses: false
        incentives.depreciation_years: 1
        incentives.loan.capex_share: 0.2
        incentives.loan.interest: 0.1
        incentives.loan.years: 1
        footprint.embodied_co2_kg_per_kw: 90
        footprint.grid_co2_kg_per_mwh: 900
        footprint.embodied_mwh_per_kw: 1
    """) | {
        "load.weekday_shape": [1] * 24,
        "load.weekend_shape": [1] * 24,
        "tariff.calendar": [{"period": "night", "hours": [[8, 20]]}, {"period": "day"}],
    }),
    "site's limits": (
        merged(SITE, {"tariff": {"plant_limit_kw": 20, "power": None}}),
        None,
        keys("""
        tariff.plant_limit_kw: 10
        tariff.plant_limit_on: inverter
        incentives.max_kw: 10
        """),
    ),
    "contract": (
        merged(SITE, {"tariff": {"power": {"optimise": True}}}),
        SITE_MW,
        {"tariff.power.ordered": True},
    ),
    "market": (
        merged(SITE, {"step_minutes": 30, "prices": LIGHT["prices"]})
        | {"load": {"file": "one.csv", "unit": "kWh", "yearly_kwh": 30_000}}
        | {"tariff": {
            "import": {"market_factor": 1, "toll_per_mwh": 30},
            "export": {"scheme": "capped", "market_factor": 1},
        }},
        SITE_MW,
        keys("""
        load.file: other.csv
        tariff.import.market_factor: 2
        tariff.export.market_factor: 0.1
        tariff.export.cap_includes_tolls: false
        tariff.hourly_netting: true
        """),
    ),
    "rules": (RULED, SITE_MW, keys("""
        battery.dispatch: battery_first
        battery.charge_periods: [day]
        battery.discharge_periods: [day]
    """)),
    "months": (MONTHLY | {"load": {"monthly_kwh": [3000, 9000] * 6, "daytime_share": 0.5}},
        SITE_MW,
        keys("""
        load.daytime_share: 0.2
        tariff.import.blocks.0.up_to_kwh: 500
        tariff.import.blocks.0.price_per_mwh: 9
        tariff.import.whole_volume: true
        tariff.import.low_use: {below_kwh: 9000, price_per_mwh: 9}
        tariff.export.netting: year
        tariff.export.bank_months: 3
    """) | {"load.monthly_kwh": [5000] * 12, "resource.monthly_kwh_per_kwp": [90] * 12}),
}  # fmt: skip
# These reach only what a run's first case gets, so each takes a run of its own.
SIDE_QUESTIONS = {
    "risk": (FARM, None, {"risk.frontier_points": 0, "risk.regret": False}),
    "uncertainty": (
        SITE | {"uncertainty": {"step_kw": 5}},
        SITE_MW,
        {"uncertainty.step_kw": 10, "uncertainty.compare_kw": 20},
    ),
}

READING = {
    **{"column": "x", "unit": "kWh", "stamps": "end", "clock": "wall", "year": 2020},
    **{"decimal": ",", "date_order": "day_first", "max_gap_hours": 9, "timezone": "UTC"},
}
# A study, the design to value, and changes that must each be warned of and move nothing.
IDLE = {
    "farm": (
        merged(LIGHT, {"finance": {"tax": None, "inflation": 0}, "battery": SIZED, "risk": {}}),
        FARM_MW,
        {f"prices.high.{key}": value for key, value in READING.items()} | keys("""
        site.albedo: 0.4
        site.land_overhead: 0.2
        resource.system_loss: 0.14
        resource.normalise: false
        prices.high.repeat: true
        prices.high.weight: 2
        configurations.a.module_efficiency: 0.25
        configurations.a.bifaciality: 0.7
        configurations.a.rear_loss: 0.3
        configurations.b.max_angle_deg: 30
        configurations.b.mounting: roof
        module.model: pvgis6
        module.temperature_coefficient_per_k: -0.003
        horizon.height_deg: [5]
        battery.import_fee_per_mwh: 9
        battery.replacement_per_mwh: 9
        costs.surcharges.dual_axis: {capex_per_mw: 900}
        costs.replacements.0.inflated: false
        finance.debt.cover: after_tax
        finance.debt.deducts_fees: true
        finance.debt.yield_span_years: 10
        finance.debt.prices: high
        risk.cvar_share: 0.5
        risk.weight: 0.5
        risk.frontier_points: 3
        footprint.embodied_co2_kg_per_kw: 9
        footprint.grid_co2_kg_per_mwh: 9
        footprint.embodied_mwh_per_kw: 9
        """),
    ),
    "weather": (
        merged(LIGHT, {"resource": TMY, "configurations": {"a": ROWS}}),
        FARM_MW,
        {"configurations.a.rear_loss": 0.3, "configurations.a.bypass_blocks": 3},
    ),
    "curves": (FROM_CURVES, FARM_MW, {"prices.high.column": "x", "prices.high.repeat": True}),
    "one year": (
        merged(FROM_FILES, {
            "finance": {"lifetime_years": 1, "debt": None, "objective": "npv_per_capex"},
            "configurations": {"b": {"gcr": 0.4}},
            "prices": {
                "high": {"weather_year": 2022},
                "low": {"weather_year": 2023, "targets": {"capture_rate": None}},
                "made": {
                    "weather_year": 2023,
                    "curve": {"baseload_per_mwh": 50, "shape": SHAPE},
                    "targets": {"baseload_per_mwh": 60},
                },
            },
            "risk": {},
        }),
        FARM_MW,
        keys("""
        resource.losses: {wiring: 0.1}
        resource.shape_years: [2022]
        configurations.b.backtracking: true
        configurations.b.shade_response: crystalline
        prices.high.escalation: 0.1
        prices.low.repeat: true
        prices.made.curve.midday_dip: 0.1
        prices.made.curve.baseload_per_mwh: 100
        degradation.yearly: 0.1
        contracts.offtake.escalation: 0.1
        risk.regret: false
        """),
    ),
    "site": (
        merged(RULED, {"costs": {"opex": None}}),
        SITE_MW,
        {f"load.{key}": value for key, value in READING.items()} | keys("""
        battery.import_mw: 1
        costs.scale_by: plant
        finance.inflation: 0.1
        incentives.depreciation_years: 2
        incentives.streams.bonus.escalating_share: 0.5
        incentives.streams.bonus.taxable: false
        incentives.grants.town.max_capex: 9
        """),
    ),
    "months": (
        merged(MONTHLY, {"incentives": {
            "streams": {"premium": {"years": 1}, "bonus": {"escalating_share": 0}},
        }}),
        SITE_MW,
        keys("""
        resource.max_gap_hours: 9
        resource.normalise: false
        incentives.streams.premium.escalation: 0.1
        incentives.streams.bonus.escalation: 0.1
        output.hourly: true
        """),
    ),
}  # fmt: skip

EXEMPT = {
    "labels": "name description currency tariff.description tariff.warning incentives.description",
    "say how the optimum is found, not what it is": "solver.method solver.gap "
    "solver.time_limit_seconds solver.export",
    "go into the request, which test_pvgis_runs.py reads": "resource.pvgis.first_year "
    "resource.pvgis.last_year resource.pvgis.per_configuration resource.pvgis.version "
    "resource.pvgis.database resource.pvgis.base_url",
    "name or describe files, which the readers' tests vary": "resource.weather_files load.files "
    "horizon.file horizon.zero_azimuth resource.weather_plane.tilt_deg "
    "resource.weather_plane.azimuth_deg "
    "resource.timezone configurations.NAME.profile_shift_minutes "
    "configurations.NAME.profile_files configurations.NAME.profile_peak_kw "
    "prices.NAME.market.curves prices.NAME.market.prices prices.NAME.market.zone",
    "say how wind and the export limit are read, which their readers' tests vary": " ".join(
        f"{place}.{key}"
        for place, keys in {
            "wind.NAME": ["turbine", "hub_height_m", "losses"],
            "wind.NAME.profile": WindProfile.model_fields,
            "wind.NAME.speed": WindSpeed.model_fields,
            "limits.export": ExportLimit.model_fields,
        }.items()
        for key in keys
    ),
    "need an outline, and test_land.py varies them": " ".join(
        [
            "module.watts module.length_m module.width_m",
            *(f"tables.NAME.{key}" for key in Table.model_fields),
            *(f"tables.NAME.max_slope.{key}" for key in Slopes.model_fields),
            *(f"limits.parcels.NAME.{key}" for key in ("file", "feature", "setback_m", "terrain")),
            *(f"limits.parcels.NAME.exclusions.NAME.{key}" for key in Exclusion.model_fields),
            *(f"limits.parcels.NAME.roads.{key}" for key in Roads.model_fields),
        ]
    ),
    "go with other keys, and test_blended_bands.py varies them": "incentives.streams.NAME.blend",
    "stand for keys that are tried": "tariff.preset tariff.region incentives.preset "
    "configurations.NAME.tilt_deg[].from configurations.NAME.tilt_deg[].to "
    "configurations.NAME.tilt_deg[].step",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    write_inputs(path := tmp_path_factory.mktemp("keys"))
    (path / "steps.csv").write_text(year_of_steps())
    return path


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)
    # These cases take less time than starting workers for them.
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")


def solved(study, design, overrides=None):
    if design:
        return pvmix.evaluate(study, design, overrides=overrides)
    return pvmix.run(study, overrides=overrides)


def differing(one, other):
    found = []
    for name, table in one.items():
        try:
            assert_frame_equal(table, other[name], rel_tol=1e-6, abs_tol=1e-6)
        except AssertionError:
            found.append(name)
    return found


def named_idle(warnings):
    return {found[1] for said in warnings if (found := re.match(r"(\S+) changes nothing", said))}


@pytest.mark.parametrize("name", ACTIVE)
def test_each_key_moves_a_result_and_is_not_called_idle(name):
    study, design, changes = ACTIVE[name]
    # The first case alone gets the side questions, so the second is the reference.
    cases = {"first": {}, "same": {}} | {key: {key: value} for key, value in changes.items()}
    run = solved(study | {"scenarios": cases}, design)
    tables, warnings = results(run, without=ECHOES), run.table("warnings")

    def of(case_id):
        return {n: t.filter(case_id=case_id).drop("case_id") for n, t in tables.items()}

    failed = run.cases.filter(status="failed")
    assert set(failed["scenario"]) <= {"prices.high.repeat"}, failed["message"].to_list()
    same = of(1)
    assert [key for at, key in enumerate(changes, 2) if not differing(same, of(at))] == []
    for at, key in enumerate(changes, 2):
        assert key not in named_idle(warnings.filter(pl.col("case_id") == at)["message"])


@pytest.mark.parametrize("name", SIDE_QUESTIONS)
def test_each_key_of_a_side_question_moves_its_answer(name):
    study, design, changes = SIDE_QUESTIONS[name]
    same = results(solved(study, design), without=ECHOES)
    for key, value in changes.items():
        run = solved(study, design, {key: value})
        assert differing(same, results(run, without=ECHOES)), key
        assert not named_idle(run.warnings)


@pytest.mark.parametrize("name", IDLE)
def test_an_idle_key_is_named_and_moves_nothing(name):
    study, design, changes = IDLE[name]
    before, after = solved(study, design), solved(study, design, changes)
    assert set(changes) <= named_idle(after.warnings) <= named_idle(before.warnings) | set(changes)
    assert differing(results(before, without=ECHOES), results(after, without=ECHOES)) == []


def test_a_source_that_no_configuration_uses_is_named(folder):
    own = {"structure": "fixed", "profile_files": "pvsyst.csv", "profile_peak_kw": 1}
    hours = pl.datetime_range(pl.datetime(1990, 1, 1), pl.datetime(1990, 12, 31, 23), "1h")
    rows = (f"{t:%d/%m/%y %H:%M};{0.5 * (9 <= t.hour < 16)}" for t in pl.select(hours).to_series())
    (folder / "pvsyst.csv").write_text("\n".join(["PVSYST 7.4", "date;E_Grid", ";kW", *rows]))
    study = SITE | {"configurations": {"a": own}}
    assert named_idle(pvmix.check(study)) == {"resource.profiles"}


def test_defaults_and_the_keys_of_presets_are_passed_over():
    study = SITE | {"extends": str(ROOT / "configs/costs-europe-2025.yaml")}
    study["incentives"] = {"preset": "de-2013-business", "taxes": None, "loan": None}
    assert named_idle(pvmix.check(study)) == set()
    own = {"costs.surcharges.single_axis.opex_per_mw": 9, "incentives.depreciation_years": 9}
    assert named_idle(pvmix.check(study, overrides=own)) == {
        "costs.surcharges.single_axis",
        "incentives.depreciation_years",
    }
    spelled_out = yaml.safe_load(pvmix.evaluate(FARM, FARM_MW).cases["resolved_study"][0])
    assert named_idle(pvmix.check(spelled_out)) == set()


def dotted(node, path=""):
    yield path
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from dotted(child, f"{path}.{key}".lstrip("."))


def test_every_key_of_the_reference_is_tried_or_exempt():
    """The reference is generated from the schema. A new key belongs in ACTIVE."""
    groups = (*ACTIVE.values(), *SIDE_QUESTIONS.values(), *IDLE.values())
    tried = [key for *_, changes in groups for key in dotted(changes)]
    exempt = " ".join(EXEMPT.values()).split()
    reference = (ROOT / "docs/study.md").read_text("utf-8").split("\n## Keys\n")[1]
    known = []
    for section in reference.split("\n### ")[1:]:
        place = section.split("`")[1] + "." if section.startswith("`") else ""
        known += [place + key for key in re.findall(r"^\| `(\w+)`", section, re.MULTILINE)]

    def is_tried(key):
        pattern = re.escape(key).replace("NAME", r"\w+").replace(r"\[\]", r"\.\d+")
        is_exempt = any(f"{each}.".startswith(f"{key}.") for each in exempt)
        return is_exempt or any(re.match(rf"{pattern}(\.|$)", each) for each in tried)

    assert len(known) > 200
    assert set(exempt) <= set(known)
    assert [key for key in known if not is_tried(key)] == []

"""Small sites for the report's and the workbook's tests."""

import yaml

from tests.making import merged, write_study

CALENDAR = [
    {"period": "peak", "days": ["weekday"], "hours": [[8, 14.5]], "dates": ["06-16", "07-31"]},
    {"period": "valley"},
]
HOURLY = {
    "site": {"latitude": 40, "longitude": 0, "timezone": "UTC"},
    "resource": {"profiles": "profiles.csv"},
    "configurations": {"b": {"structure": "fixed"}},
    "limits": {"max_kw": 10},
    "load": {"yearly_kwh": 30_000, "weekday_shape": [1] * 24, "weekend_shape": [1] * 24},
    "tariff": {
        "calendar": CALENDAR,
        "import": {"price_per_mwh": {"peak": 300, "valley": 200}},
        "power": {"calendar": CALENDAR, "price_per_kw_year": 30, "contracted_kw": 5},
    },
    "costs": {"capex": {"tranches": [{"per_mw": 500_000}]}},
    "finance": {"first_year": 2026, "lifetime_years": 4, "discount_rate": 0.05},
}
RATE = [{"up_to_kw": 3, "value": 90}, {"value": 60}]
SITES = {
    "hourly": HOURLY | {"uncertainty": {}},
    "unbuilt": merged(HOURLY, {"costs": {"capex_factor": 50}}),
    "supported": merged(HOURLY, {"finance": {"timing": "year_start", "construction": [0.5, 0.5]}})
    | {
        "resource": {"monthly_kwh_per_kwp": [120] * 12},
        "load": {"monthly_kwh": [500] * 12, "daytime_share": 0.5},
        "tariff": {"import": {"price_per_mwh": 250}, "export": {"scheme": "net"}},
        "incentives": {
            "streams": {"swap": {"energy": "exchanged", "per_mwh": RATE}},
            "grants": {"credit": {"per_kw": 20, "years": 2}},
            "taxes": {"income": {"rate": 0.2}},
            "depreciation_years": 3,
            "loan": {"capex_share": 0.4, "interest": 0.06, "years": 3},
        },
    },
}


def write_site(folder, name):
    path = write_study(folder)
    path.write_text(yaml.safe_dump(SITES[name]), "utf-8")
    return path

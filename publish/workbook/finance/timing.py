"""The periods, with their dates, their share of a year, inflation and discounting."""

import numpy as np

from model.study.base import spread
from publish.workbook.ledger import Ledger, total
from publish.workbook.results import Results

GENERAL = "General"


def accrued(ledger: Ledger, key: str) -> str:
    """From years of operation, which stand under the period of their number, to calendar years."""
    return f"((1-later)*{key}+later*{key}.prev)" if "later" in ledger else key


def add_timing(ledger: Ledger, results: Results) -> None:
    finance = results.terms.finance
    is_early, years = finance.timing == "year_start", finance.lifetime_years
    ledger.input("rate", GENERAL, "Discount rate", finance.discount_rate, "%", "Nominal.")
    ledger.under("Timing", "Periods")
    ledger.cell("life", "Years of operation", years, "number")
    if finance.life.has_part_years:
        before = (finance.first_month - 1) / 12
        ledger.cell("later", "Part of the first year that lies before the start", before, "%")
    ledger.series("period", "Period", np.array(finance.periods, float), "number")
    ledger.series("year", "Year", np.array(finance.period_years, float), "number")
    ledger.series("building", "Up to the start of operation", "IF(period<=0,1,0)", "flag")
    ledger.series("alive", "Year of operation", "IF(AND(period>0,period<=life),1,0)", "flag")
    ledger.series("last", "Last period", "IF(period=MAX(period.all),1,0)", "flag")
    ledger.series("share", "Part of the year in operation", accrued(ledger, "alive"), "%")
    ledger.series("time", "Years from the start", "IF(period>0,time.prev+share,period)", "years")
    if finance.life.has_part_years:
        ledger.series(
            "days", "Day number at 360 a year, for the IRR", "ROUND(36000+360*time,0)", "number"
        )
    ends = f"DATE({finance.first_year},{finance.first_month}+ROUND(12*time,0),0)"
    ledger.series("ends", "Last day of the period", ends, "date")
    paid = []
    for at, share in enumerate(finance.construction):
        period = finance.periods[at]
        when = f"{-period} year{'s' * (period < -1)} before" if period else "at"
        key = ledger.input(f"phase{at}", GENERAL, f"CAPEX paid {when} the start", share, "%")
        paid.append(f"IF(period={period},{key},0)")
    ledger.series("phasing", "Share of CAPEX that is paid", total(paid), "%", has_sum=True)

    ledger.under("Timing", "Inflation and discounting")
    if isinstance(finance.inflation, tuple):
        rates = np.r_[spread(finance.inflation, years), [0.0] * finance.life.has_part_years]
        ledger.series("inflation_run", "Inflation by year of operation, in the run", rates, "%")
        ledger.input("more_inflation", GENERAL, "Added to each year's inflation", 0.0, "%")
        ledger.series("inflation", "Inflation", "alive*(inflation_run+more_inflation)", "%")
    else:
        ledger.input("inflation", GENERAL, "Inflation of costs", finance.inflation, "%")
    ledger.series("grown", "Growth of costs", "IF(period>0,grown.prev*(1+inflation),1)", "factor")
    index = "alive*grown.prev" if is_early else "alive*grown"
    ledger.series("index", "Cost index, by year of operation", index, "factor")
    ledger.series(
        "running", "Years of OPEX in the period, with inflation", accrued(ledger, "index"), "factor"
    )
    when = ", at each year's start" * is_early
    waited = "IF(period>0,time-1,time)" if is_early else "time"
    ledger.series("discount", f"Discount factor{when}", f"1/(1+rate)^{waited}", "factor")

extends: _es-dha.yaml
description: >-
  Historical: replaced in June 2021. Spain's 2.0DHA access tariff under RD 244/2019, in EUR. Surplus
  is credited up to the month's cost of imports, tolls included; that the law leaves tolls out of
  this cap is unverified. Source: Ballesteros Gallardo 2022. That the hours change with summer time
  is inferred. Give power.contracted_kw, and a price_per_mwh or market_factor for both import and
  export.
import:
  toll_per_mwh: {P1: 62.012, P2: 2.215}
export: {scheme: capped}
plant_limit_kw: 100
power:
  price_per_kw_year: 38.04

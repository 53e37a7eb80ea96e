extends: _es-dha.yaml
description: >-
  Historical: replaced in June 2021. Spain's 2.0DHA access tariff under RD 244/2019, in EUR. Surplus
  is credited up to the month's cost of imported energy, without tolls (article 14.3). Source of the
  prices: Ballesteros Gallardo 2022. That the hours change with summer time is inferred. Give
  power.contracted_kw, and a price_per_mwh or market_factor for both import and export.
import:
  toll_per_mwh: {P1: 62.012, P2: 2.215}
# RD 244/2019 (BOE-A-2019-5089): articles 14.3, 3.p and 3.q, and 3.h.
export: {scheme: capped, cap_includes_tolls: false}
hourly_netting: true
plant_limit_kw: 100
plant_limit_on: inverter
power:
  price_per_kw_year: 38.04

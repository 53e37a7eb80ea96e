extends: _es-3.0a.yaml
description: >-
  Historical: replaced in June 2021. Spain's 3.0A access tariff of 2019 under RD 244/2019, in EUR.
  Surplus is credited up to the month's cost of imported energy, without tolls (article 14.3).
  Source of the prices: Ordóñez 2022. The hours of the periods are unverified. Give
  power.contracted_kw, and a price_per_mwh or market_factor for both import and export.
import:
  toll_per_mwh: {P1: 18.762, P2: 12.575, P3: 4.670}
# RD 244/2019 (BOE-A-2019-5089): articles 14.3, 3.p and 3.q, and 3.h.
export: {scheme: capped, cap_includes_tolls: false}
hourly_netting: true
plant_limit_kw: 100
plant_limit_on: inverter
power:
  price_per_kw_year: {P1: 40.728885, P2: 24.437330, P3: 16.291555}

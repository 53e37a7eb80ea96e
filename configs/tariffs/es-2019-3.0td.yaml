extends: _es-td.yaml
description: >-
  Historical prices, of 2021 and 2022. Spain's 3.0TD access tariff under RD 244/2019, in EUR.
  Surplus is credited up to the month's cost of imported energy, without tolls (article 14.3). The
  periods are those of Circular 3/2020, article 7. The power prices are inferred from the results of
  Ordóñez 2022. The excess penalty is that for contracts above 50 kW. No energy tolls are included:
  give them as import.toll_per_mwh. Give power.contracted_kw, and a price_per_mwh or market_factor
  for both import and export.
import: {toll_per_mwh: 0}
# RD 244/2019 (BOE-A-2019-5089): articles 14.3, 3.p and 3.q, and 3.h.
export: {scheme: capped, cap_includes_tolls: false}
hourly_netting: true
plant_limit_kw: 100
plant_limit_on: inverter
power:
  price_per_kw_year: {P1: 16.67, P2: 12.24, P3: 5.93, P4: 5.05, P5: 3.37, P6: 2.15}
  excess:
    method: root_sum_square
    # 2.47 EUR/kW times the weights 1, 0.87, 0.35, 0.26, 0.107, 0.107.
    price_per_kw: {P1: 2.47, P2: 2.1489, P3: 0.8645, P4: 0.6422, P5: 0.26429, P6: 0.26429}

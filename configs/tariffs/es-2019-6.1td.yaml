extends: _es-td.yaml
description: >-
  Historical prices, of 2021 and 2022. Spain's 6.1TD access tariff under RD 244/2019, in EUR.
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
  price_per_kw_year: {P1: 24.732, P2: 21.529, P3: 12.320, P4: 9.897, P5: 2.834, P6: 1.571}
  excess:
    method: root_sum_square
    # 2.5 EUR/kW times the weights 1, 1, 0.55, 0.41, 0.027, 0.027.
    price_per_kw: {P1: 2.5, P2: 2.5, P3: 1.375, P4: 1.025, P5: 0.0675, P6: 0.0675}

extends: _es-td.yaml
description: >-
  Historical prices, of 2021 and 2022. Spain's 6.1TD access tariff under RD 244/2019, in EUR.
  Surplus is credited up to the month's cost of imports, tolls included; that the law leaves tolls
  out of this cap is unverified. Source: Ordóñez 2022. The power prices are inferred from its
  results, and the hours of the periods are unverified. The excess penalty is that for contracts
  above 50 kW. No energy tolls are included: put them in the import price or in import.toll_per_mwh.
  Give power.contracted_kw, and a price_per_mwh or market_factor for both import and export.
import: {toll_per_mwh: 0}
export: {scheme: capped}
plant_limit_kw: 100
power:
  price_per_kw_year: {P1: 24.732, P2: 21.529, P3: 12.320, P4: 9.897, P5: 2.834, P6: 1.571}
  excess:
    method: root_sum_square
    # 2.5 EUR/kW times the weights 1, 1, 0.55, 0.41, 0.027, 0.027.
    price_per_kw: {P1: 2.5, P2: 2.5, P3: 1.375, P4: 1.025, P5: 0.0675, P6: 0.0675}

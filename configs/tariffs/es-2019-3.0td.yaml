extends: _es-td.yaml
description: >-
  Historical prices, of 2021 and 2022. Spain's 3.0TD access tariff under RD 244/2019, in EUR.
  Surplus is credited up to the month's cost of imports, tolls included; that the law leaves tolls
  out of this cap is unverified. Source: Ordóñez 2022. The power prices are inferred from its
  results, and the hours of the periods are unverified. The excess penalty is that for contracts
  above 50 kW. No energy tolls are included: put them in the import price or in import.toll_per_mwh.
  Give power.contracted_kw, and a price_per_mwh or market_factor for both import and export.
import: {toll_per_mwh: 0}
export: {scheme: capped}
plant_limit_kw: 100
power:
  price_per_kw_year: {P1: 16.67, P2: 12.24, P3: 5.93, P4: 5.05, P5: 3.37, P6: 2.15}
  excess:
    method: root_sum_square
    # 2.47 EUR/kW times the weights 1, 0.87, 0.35, 0.26, 0.107, 0.107.
    price_per_kw: {P1: 2.47, P2: 2.1489, P3: 0.8645, P4: 0.6422, P5: 0.26429, P6: 0.26429}

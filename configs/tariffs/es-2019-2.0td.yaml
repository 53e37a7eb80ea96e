extends: _es.yaml
description: >-
  Spain's 2.0TD access tariff (up to 15 kW) as of June 2021, under RD 244/2019, in EUR. Surplus is
  credited up to the month's cost of imports, tolls included; that the law leaves tolls out of this
  cap is unverified. Source: Ordóñez 2022. The hours of the energy periods are unverified. No energy
  tolls are included: put them in the import price or in import.toll_per_mwh. Give
  power.contracted_kw, and a price_per_mwh or market_factor for both import and export. Give
  power.price_per_kw_year too.
holidays: {country: ES}
calendar:
  - {period: P3, hours: [[0, 8]]}
  - {period: P3, days: [saturday, sunday, holiday]}
  - {period: P1, hours: [[10, 14], [18, 22]]}
  - {period: P2}
import: {toll_per_mwh: 0}
export: {scheme: capped}
plant_limit_kw: 100
power:
  calendar:
    - {period: P1, days: [weekday], hours: [[8, 24]]}
    - {period: P2}

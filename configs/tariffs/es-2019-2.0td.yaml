extends: _es-2021.yaml
description: >-
  Spain's 2.0TD access tariff (up to 15 kW) as of June 2021, under RD 244/2019, in EUR. Surplus is
  credited up to the month's cost of imported energy, without tolls (article 14.3). The periods are
  those of Circular 3/2020, article 7. No energy tolls are included: give them as
  import.toll_per_mwh. Give power.contracted_kw, and a price_per_mwh or market_factor for both
  import and export. Give power.price_per_kw_year too.
calendar:
  - {period: P3, hours: [[0, 8]]}
  - {period: P3, days: [saturday, sunday, holiday]}
  - {period: P1, hours: [[10, 14], [18, 22]]}
  - {period: P2}
import: {toll_per_mwh: 0}
# RD 244/2019 (BOE-A-2019-5089): articles 14.3, 3.p and 3.q, and 3.h.
export: {scheme: capped, cap_includes_tolls: false}
hourly_netting: true
plant_limit_kw: 100
plant_limit_on: inverter
power:
  calendar:
    - {period: P1, days: [weekday], hours: [[8, 24]]}
    - {period: P2}
regions:
  ceuta: &an_hour_later
    calendar:
      - {period: P3, hours: [[0, 8]]}
      - {period: P3, days: [saturday, sunday, holiday]}
      - {period: P1, hours: [[11, 15], [19, 23]]}
      - {period: P2}
  melilla: *an_hour_later

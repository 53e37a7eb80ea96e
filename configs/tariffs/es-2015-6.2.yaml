extends: _es-6.x.yaml
description: >-
  Historical. Spain's 6.2 access tariff (above 450 kW) under RD 900/2015, mainland, in EUR of 2016.
  Source: Iborra 2016. Type 2: surplus is sold at the pool price less 7 %. That weekends and
  holidays are P6 is unverified. Meter rent, excess power and the backup charge on batteries are
  left out. Give power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 15.587, P2: 11.641, P3: 6.204, P4: 3.087, P5: 1.993, P6: 1.247}
export: {scheme: sell, market_factor: 0.93}
generation_charge_per_mwh: 0.5
self_use_charge_per_mwh: {P1: 20.138, P2: 16.194, P3: 11.691, P4: 11.696, P5: 11.996, P6: 8.395}
power:
  price_per_kw_year: {P1: 22.158348, P2: 11.087630, P3: 8.115134, P4: 8.115134, P5: 8.115134, P6: 3.702649}
plant_limit_kw: contracted

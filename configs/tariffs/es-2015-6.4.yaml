extends: _es-6.x.yaml
description: >-
  Historical. Spain's 6.4 access tariff (above 450 kW) under RD 900/2015, mainland, in EUR of 2016.
  Source: Iborra 2016. Type 2: surplus is sold at the pool price less 7 %. That weekends and
  holidays are P6 is unverified. Meter rent, excess power and the backup charge on batteries are
  left out. Give power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 8.465, P2: 7.022, P3: 4.025, P4: 2.285, P5: 1.475, P6: 1.018}
export: {scheme: sell, market_factor: 0.93}
generation_charge_per_mwh: 0.5
self_use_charge_per_mwh: {P1: 18.849, P2: 13.138, P3: 10.981, P4: 11.104, P5: 11.537, P6: 8.252}
power:
  price_per_kw_year: {P1: 13.706285, P2: 6.859077, P3: 5.019707, P4: 5.019707, P5: 5.019707, P6: 2.290315}
plant_limit_kw: contracted

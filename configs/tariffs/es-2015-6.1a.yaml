extends: _es-6.x.yaml
description: >-
  Historical. Spain's 6.1A access tariff (above 450 kW) under RD 900/2015, mainland, in EUR of 2016.
  Source: Iborra 2016. Type 2: surplus is sold at the pool price less 7 %. That weekends and
  holidays are P6 is unverified. Meter rent, excess power and the backup charge on batteries are
  left out. Give power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 26.674, P2: 19.921, P3: 10.615, P4: 5.283, P5: 3.411, P6: 2.137}
export: {scheme: sell, market_factor: 0.93}
generation_charge_per_mwh: 0.5
self_use_charge_per_mwh: {P1: 18.849, P2: 16.196, P3: 11.534, P4: 12.518, P5: 13.267, P6: 8.879}
power:
  price_per_kw_year: {P1: 39.139427, P2: 19.586654, P3: 14.334178, P4: 14.334178, P5: 14.334178, P6: 6.540177}
plant_limit_kw: contracted

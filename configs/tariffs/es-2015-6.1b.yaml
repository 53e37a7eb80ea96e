extends: _es-6.x.yaml
description: >-
  Historical. Spain's 6.1B access tariff (above 450 kW) under RD 900/2015, mainland, in EUR of 2016.
  Source: Iborra 2016. Type 2: surplus is sold at the pool price less 7 %. That weekends and
  holidays are P6 is unverified. Meter rent, excess power and the backup charge on batteries are
  left out. Give power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 21.822, P2: 16.297, P3: 8.685, P4: 4.322, P5: 2.791, P6: 1.746}
export: {scheme: sell, market_factor: 0.93}
generation_charge_per_mwh: 0.5
self_use_charge_per_mwh: {P1: 18.849, P2: 13.890, P3: 10.981, P4: 11.905, P5: 12.871, P6: 8.627}
power:
  price_per_kw_year: {P1: 31.020989, P2: 15.523919, P3: 11.360932, P4: 11.360932, P5: 11.360932, P6: 5.183592}
plant_limit_kw: contracted

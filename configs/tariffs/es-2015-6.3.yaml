extends: _es-6.x.yaml
description: >-
  Historical. Spain's 6.3 access tariff (above 450 kW) under RD 900/2015, mainland, in EUR of 2016.
  Source: Iborra 2016. Type 2: surplus is sold at the pool price less 7 %. That weekends and
  holidays are P6 is unverified. Meter rent, excess power and the backup charge on batteries are
  left out. Give power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 15.048, P2: 11.237, P3: 5.987, P4: 2.979, P5: 1.924, P6: 1.206}
export: {scheme: sell, market_factor: 0.93}
generation_charge_per_mwh: 0.5
self_use_charge_per_mwh: {P1: 22.498, P2: 17.414, P3: 12.319, P4: 11.824, P5: 11.953, P6: 8.426}
power:
  price_per_kw_year: {P1: 18.916198, P2: 9.466286, P3: 6.927750, P4: 6.927750, P5: 6.927750, P6: 3.160887}
plant_limit_kw: contracted

extends: _es-3.0a.yaml
description: >-
  Historical. Spain's 3.0A access tariff (15 to 100 kW) under RD 900/2015, mainland, in EUR of 2016.
  Source: Iborra 2016. Type 1: surplus is unpaid. The hours of the periods are unverified. Meter
  rent, excess power and the backup charge on batteries are left out. Give power.contracted_kw, and
  import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 18.762, P2: 12.575, P3: 4.670}
export: {scheme: none}
self_use_charge_per_mwh: {P1: 29.399, P2: 19.334, P3: 11.155}
power:
  price_per_kw_year: {P1: 40.728885, P2: 24.437330, P3: 16.291555}
plant_limit_kw: contracted

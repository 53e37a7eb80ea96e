extends: _es-dha.yaml
description: >-
  Historical. Spain's 2.1DHA access tariff (10 to 15 kW) under RD 900/2015, mainland, in EUR of
  2016. Source: Iborra 2016. Type 1: surplus is unpaid. The hours of the periods are unverified.
  Meter rent, excess power and the backup charge on batteries are left out. Give
  power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 74.568, P2: 13.192}
export: {scheme: none}
self_use_charge_per_mwh: {P1: 74.079, P2: 18.282}
power:
  price_per_kw_year: 44.444710
plant_limit_kw: contracted

extends: _es-3.1a.yaml
description: >-
  Historical. Spain's 3.1A access tariff (100 to 450 kW) under RD 900/2015, mainland, in EUR of
  2016. Source: Iborra 2016. Type 2: surplus is sold at the pool price less 7 %. The hours of the
  periods are unverified. Meter rent, excess power and the backup charge on batteries are left out.
  Give power.contracted_kw, and import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 14.335, P2: 12.754, P3: 7.805}
export: {scheme: sell, market_factor: 0.93}
generation_charge_per_mwh: 0.5
self_use_charge_per_mwh: {P1: 22.656, P2: 15.100, P3: 14.197}
power:
  price_per_kw_year: {P1: 59.173468, P2: 36.490689, P3: 8.367731}
plant_limit_kw: contracted

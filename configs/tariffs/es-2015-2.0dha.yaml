extends: _es-dha.yaml
description: >-
  Historical. Spain's 2.0DHA access tariff (below 10 kW) under RD 900/2015, mainland, in EUR of
  2016. Source: Iborra 2016. Type 1: surplus is unpaid. The charge on self-consumed energy (63.141,
  8.907 EUR/MWh) is waived at this size. The hours of the periods are unverified. Meter rent, excess
  power and the backup charge on batteries are left out. Give power.contracted_kw, and
  import.price_per_mwh or import.market_factor.
import:
  toll_per_mwh: {P1: 62.012, P2: 2.215}
export: {scheme: none}
power:
  price_per_kw_year: 38.043426
plant_limit_kw: contracted

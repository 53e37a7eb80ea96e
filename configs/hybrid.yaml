# Sun, wind and a battery on one flexible connection. It needs no network.
extends: demo.yaml
name: hybrid
description: >-
  Illustrative only: the demo's sun and prices, with made-up wind, a made-up export limit and
  made-up contract and battery prices.

limits:
  export:
    # The grid takes 70 % around midday, and a fifth less at all hours until it is reinforced.
    by_month_and_hour:
      - [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.7, 0.7, 0.7, 0.7, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    by_year: {2027: 0.8, 2030: 1}

wind:
  ridge:
    speed: {file: made-up-wind.csv, timezone: America/New_York, elevation_m: 270}
    turbine: IEA_Reference_3.4MW_130
    hub_height_m: 100
    # The Danish Energy Agency's figures for 2025, from PyPSA's technology-data.
    capex_per_mw: 1439000
    opex_per_mw: 17700
    opex_per_mwh: 1.9
    area_ha_per_mw: 0.3

battery: {capex_per_mw: 70000, capex_per_mwh: 110000, round_trip_efficiency: 0.88, hours: [2, 6]}

contracts:
  # Settled on the field's own meter, so the wind and the battery sell at market prices.
  offtake: {type: ppa, share: 0.7, price_per_mwh: 55, years: 10, metered_at: generator, generators: [pv]}

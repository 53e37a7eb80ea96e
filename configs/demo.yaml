# The study behind `pvmix demo`.
extends: costs-europe-2025.yaml
name: demo
description: >-
  Illustrative only: a typical year at Greensboro, North Carolina (TMY3), a made-up price curve
  with a deep midday dip, and indicative European costs.
site: {latitude: 36.1, longitude: -79.95, timezone: America/New_York, land_overhead: 0.15}

resource:
  weather_files: ["pvlib:723170TYA.CSV"]

prices:
  illustrative:
    curve: {baseload_per_mwh: {2027: 75, 2051: 105}, midday_dip: 0.7}

limits: {poi_mw: 50, area_ha: 100}

# Land per MW follows from `gcr`, as does the shade of one row on the next.
configurations:
  south-30:     {structure: fixed, tilt_deg: 30, azimuth_deg: 180, gcr: 0.5}
  southeast-35: {structure: fixed, tilt_deg: 35, azimuth_deg: 130, gcr: 0.45}
  southwest-35: {structure: fixed, tilt_deg: 35, azimuth_deg: 230, gcr: 0.45}
  east-west-15: {structure: east_west, tilt_deg: 15, gcr: 0.8}
  tracker:      {structure: single_axis, gcr: 0.3, backtracking: true, max_angle_deg: 55}

# The default 14 % loss and these costs include the inverter, so it has no section of its own.
costs: {scale_by: plant}
degradation: {yearly: 0.004}
finance: {first_year: 2027, lifetime_years: 25, discount_rate: 0.07, inflation: 0.02}

# The study behind `pvmix demo`.
extends: costs-europe-2025.yaml
name: demo
description: >-
  Illustrative only: a typical year at Greensboro, North Carolina (TMY3), a made-up price curve
  with a deep midday dip, and indicative European costs.
site: {latitude: 36.1, longitude: -79.95, timezone: America/New_York}

resource:
  weather_files: ["pvlib:723170TYA.CSV"]

prices:
  illustrative:
    curve: {baseload_per_mwh: {2027: 75, 2051: 105}, midday_dip: 0.7}

limits: {poi_mw: 50, area_ha: 100}

# Land per MW is that of ciudad-real.yaml; for east-west rows it is assumed.
configurations:
  south-30:     {structure: fixed, tilt_deg: 30, azimuth_deg: 180, area_ha_per_mw: 1.10}
  southeast-35: {structure: fixed, tilt_deg: 35, azimuth_deg: 130, area_ha_per_mw: 1.15}
  southwest-35: {structure: fixed, tilt_deg: 35, azimuth_deg: 230, area_ha_per_mw: 1.15}
  east-west-15: {structure: east_west, tilt_deg: 15, area_ha_per_mw: 0.80}
  tracker:      {structure: single_axis, area_ha_per_mw: 1.85}

costs: {scale_by: plant}
degradation: {yearly: 0.004}
finance: {first_year: 2027, lifetime_years: 25, discount_rate: 0.07, inflation: 0.02}

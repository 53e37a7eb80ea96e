# The site, weather, layouts and life of Pineda Salcedo (2023, ICAI), whose formulation pvmix
# builds on. That study's prices and costs are proprietary, so its figures cannot be reproduced.
extends: costs-europe-2025.yaml
name: ciudad-real
description: Ciudad Real on PVGIS weather. Prices and costs are illustrative.
site: {latitude: 39.398, longitude: -3.164, timezone: Europe/Madrid}

resource:
  pvgis: {first_year: 2005, last_year: 2020}
  shape_years: [2018, 2019, 2020]
  system_loss: 0.14

prices:
  illustrative:
    curve: {baseload_per_mwh: {2026: 65, 2050: 90}}

limits: {poi_mw: 50, area_ha: 90}

# The land of the 30°, 32° and two-axis layouts is assumed; the rest follows from the study's tables.
# Each `gcr` is what that land implies, with 15 % for roads and margins. It makes the rows shade each
# other, which PVGIS's own power leaves out.
configurations:
  Fx30Az0:   {structure: fixed, tilt_deg: 30, azimuth_deg: 180, area_ha_per_mw: 1.10, gcr: 0.50}
  Fx32Az0:   {structure: fixed, tilt_deg: 32, azimuth_deg: 180, area_ha_per_mw: 1.10, gcr: 0.50}
  Fx35Az0:   {structure: fixed, tilt_deg: 35, azimuth_deg: 180, area_ha_per_mw: 1.10, gcr: 0.50}
  Fx35Az-30: {structure: fixed, tilt_deg: 35, azimuth_deg: 150, area_ha_per_mw: 1.15, gcr: 0.48}
  Fx35Az30:  {structure: fixed, tilt_deg: 35, azimuth_deg: 210, area_ha_per_mw: 1.15, gcr: 0.48}
  Inc0:      {structure: single_axis, area_ha_per_mw: 1.85, gcr: 0.30, backtracking: true, max_angle_deg: 55}
  Twoaxis:   {structure: dual_axis, area_ha_per_mw: 3.00, gcr: 0.18}

costs:
  capex:
    tranches:
      - {up_to_mw: 10, per_mw: 588000}
      - {up_to_mw: 50, per_mw: 480000}
      - {per_mw: 447000}
  surcharges:
    dual_axis: {capex_per_mw: 400000, opex_per_mw: 6000}  # assumed

degradation: {initial: 0.0155, yearly: 0.005}

finance:
  first_year: 2026
  lifetime_years: 25
  discount_rate: 0.07
  # From 3.16 % to about 2.6 %, as in the study; the path between is assumed.
  inflation: [0.0316, 0.030, 0.029, 0.028, 0.027, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026,
              0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026, 0.026]

# Two made-up parcels of the same area, on which the best structure differs. See docs/land.md.
extends: demo.yaml
name: parcels
site: {land_overhead: 0}
limits:
  poi_mw: 12
  area_ha: null
  parcels:
    land: {file: made-up-land.kml, feature: field}
configurations:
  southeast-35: null
  southwest-35: null
  east-west-15: null
  south-30: {gcr: 0.45}
  tracker: {gcr: 0.45}
costs:
  capex: {base: 0, tranches: [{per_mw: 520000}]}
scenarios:
  field: {limits.parcels.land.feature: field}
  strip: {limits.parcels.land.feature: strip}

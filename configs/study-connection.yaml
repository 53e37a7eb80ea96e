# With land to spare, how far does the plant outgrow its connection?
extends: ciudad-real.yaml
name: connection
limits: {area_ha: null}
sweep:
  # The three shape years together, then each on its own.
  resource.shape_years: [[2018, 2019, 2020], [2018], [2019], [2020]]
  limits.poi_mw: [10, 20, 50, 100]

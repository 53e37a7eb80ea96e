# With fixed structures alone, how does the mix change as the land grows?
extends: ciudad-real.yaml
name: land
configurations: {Inc0: null, Twoaxis: null}
sweep:
  # The three shape years together, then each on its own.
  resource.shape_years: [[2018, 2019, 2020], [2018], [2019], [2020]]
  limits.area_ha: [50, 60, 70, 80, 90]

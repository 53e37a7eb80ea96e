# What changes if building costs a fifth less, or a fifth more?
extends: ciudad-real.yaml
name: capex
sweep:
  # The three shape years together, then each on its own.
  resource.shape_years: [[2018, 2019, 2020], [2018], [2019], [2020]]
sensitivity:
  costs.capex_factor: [0.8, 1.2]

extends: _uk-2013.yaml
description: >-
  Historical: the United Kingdom's feed-in tariff for plants on buildings, first half of 2013, in
  pounds, with an assumed price index of 3 %. No figure is inferred or fitted. The loan is that
  source's example, not a rule. Source: García Carreras 2013 (final-year project, Universidad
  Carlos III).
taxes:
  income: {rate: 0.24}
depreciation_years: 10
loan: {capex_share: 0.8, interest: 0.07, years: 12}

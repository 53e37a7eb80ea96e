extends: _de-2013.yaml
description: >-
  Historical: Germany's feed-in tariff, first half of 2013. The rates are those of the source's
  cases; they match no month of its own annex, so they are unverified. The loan is that source's
  example, not a rule. Source: García Carreras 2013 (final-year project, Universidad Carlos III).
taxes:
  income: {rate: 0.298}
depreciation_years: 10
loan: {capex_share: 0.9, interest: 0.05, years: 18}

extends: _fr-2013.yaml
description: >-
  Historical: France, first quarter of 2013, fully building-integrated, with the 10 % bonus for
  European modules. All output is sold, so nothing may be self-used. The tariff's indexation (a
  fifth of it follows 2.5 % inflation) is inferred from the published results. The size limit is
  1200 kW in the source's text and 12 MW in its annex. The loan is that source's example, not a
  rule. Source: García Carreras 2013 (final-year project, Universidad Carlos III).
taxes:
  income: {rate: 0.3443}
depreciation_years: 10
loan: {capex_share: 0.8, interest: 0.06, years: 15}

extends: _fr-2013.yaml
description: >-
  Historical: France, first quarter of 2013, fully building-integrated, with the 10 % bonus for
  European modules. All output is sold, so nothing may be self-used. The tariff's indexation (a
  fifth of it follows 2.5 % inflation) is inferred from the published results. The size limit is
  1200 kW in the source's text and 12 MW in its annex. The unit and band of the grant above 3 kW
  are inferred. The loan is that source's example, not a rule. Source: García Carreras 2013
  (final-year project, Universidad Carlos III).
grants:
  tax_credit:
    fixed: [{up_to_kw: 3, value: 1056}, {value: 0}]
    per_kw: [{up_to_kw: 3, value: 0}, {up_to_kw: 9, value: 352}, {value: 0}]
vat: [{up_to_kw: 3, value: 0.07}, {value: 0.196}]
taxes:
  income:
    rate: [{up_to_kw: 3, value: 0}, {value: 0.29}]
loan: {capex_share: 0.95, interest: 0.065, years: 15}

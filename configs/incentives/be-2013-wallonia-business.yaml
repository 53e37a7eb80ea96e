extends: _be-2013-business.yaml
description: >-
  Historical: green certificates in Wallonia, first half of 2013. That they are counted per MWh
  is inferred from the published results. That the investment deduction lowers taxable income and
  is not cash is inferred too. The loan is that source's example, not a rule. Source: García
  Carreras 2013 (final-year project, Universidad Carlos III).
# For larger plants the source gives only the first year.
max_kw: 250
streams:
  certificates: {per_mwh: 64.2, factor: [8, 7, 7, 6, 5, 5, 4, 3, 3, 2]}

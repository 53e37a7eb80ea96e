extends: _be-2013-business.yaml
description: >-
  Historical: green certificates in Flanders, first half of 2013. That they are counted per MWh
  is inferred from the published results. That the investment deduction lowers taxable income and
  is not cash is inferred too. The loan is that source's example, not a rule. Source: García
  Carreras 2013 (final-year project, Universidad Carlos III).
streams:
  certificates: {per_mwh: 23, factor: 1}

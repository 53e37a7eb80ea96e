extends: _it-2013-home.yaml
description: >-
  Historical: Italy's Scambio sul Posto, first half of 2013, at the Centre-South zone's price,
  with an assumed growth of 2.3 %. Inferred from the published results: the fee on each MWh, and
  that the tax credit leaves out VAT. The loan is that source's example, not a rule. Source:
  García Carreras 2013 (final-year project, Universidad Carlos III).
streams:
  export: {per_mwh: 85.52}

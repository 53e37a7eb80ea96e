extends: _be-2013.yaml
vat: 0.06
taxes:
  income: {rate: 0.5}
loan: {capex_share: 0.9, interest: 0.04, years: 10}

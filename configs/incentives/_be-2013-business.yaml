extends: _be-2013.yaml
grants:
  investment: {capex_share: 0.135, paid_as: deduction}
taxes:
  income: {rate: 0.34}
depreciation_years: 10
loan: {capex_share: 0.8, interest: 0.06, years: 15}

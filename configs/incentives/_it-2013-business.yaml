extends: _it-2013.yaml
taxes:
  income: {rate: 0.275}
  irap: {rate: 0.0425, deducts_interest: false, refunds_losses: false}
depreciation_years: 10
loan: {capex_share: 0.75, interest: 0.065, years: 18}

extends: _it-2013.yaml
vat: 0.1
loan: {capex_share: 0.9, interest: 0.068, years: 12}

extends: _de-2013.yaml
description: >-
  Historical: Germany's feed-in tariff, first half of 2013. The rates are those of the source's
  cases; they match no month of its own annex, so they are unverified. A home counts as a
  business, but gets no refund for a loss. The loan is that source's example, not a rule. Source:
  García Carreras 2013 (final-year project, Universidad Carlos III).
taxes:
  income: {rate: 0.298, refunds_losses: false}
depreciation_years: 20
loan: {capex_share: 0.9, interest: 0.04, years: 15}

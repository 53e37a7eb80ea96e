# Scambio sul Posto. Its refund and its credit add up to the market value of all exports.
streams:
  # The factor is the allowance for avoided grid losses.
  export: {energy: exported, factor: 1.051, escalation: 0.023}
  exchange: {energy: exchanged, per_mwh: 70, escalation: 0.023}
  fee: {energy: generated, per_mwh: -0.5}
grants:
  tax_credit: {capex_share: 0.05, max_capex: 96000, years: 10}

# Indicative European costs in 2025 euros, for studies to extend. Replace them with your quotes.
#
# Levels: Danish Energy Agency, technology catalogue, utility-scale PV (2022 edition), midway
# between its 2020 and 2030 figures and indexed to 2025: 476 EUR/kWp fixed and 556 on one axis;
# O&M 10.5 and 11.3 EUR/kWp a year, land rent and inverter replacement included.
# Scale: REopt's default ratios of 1.41, 1.27 and 1.00 at 2, 10 and 100 MW, with 476 taken as the
# 100 MW point. No public figure was found for two-axis or vertical-axis trackers: price your own.
currency: EUR
costs:
  capex:
    base: 165000
    tranches: [{up_to_mw: 10, per_mw: 588000}, {per_mw: 462000}]
  opex:
    tranches: [{per_mw: 10500}]
  surcharges:
    single_axis: {capex_per_mw: 80000, opex_per_mw: 800}

# Ecuador's net metering under ARCERNNR-001/2021, after Ordóñez 2022.
export: {scheme: net, bank_months: 24}
fee_per_month: 1.414
plant_limit_kw: 1000

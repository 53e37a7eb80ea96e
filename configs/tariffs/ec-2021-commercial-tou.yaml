extends: _ec-2021.yaml
description: >-
  Historical. Quito's 2021 tariff for commerce by time of use, in USD, with net metering under
  ARCERNNR-001/2021. Source: Ordóñez 2022. Netting at the month's mean import price is an
  assumption. Using the oldest banked kWh first is an assumption. Lighting, fire-service and demand
  charges are left out.
calendar:
  - {period: day, hours: [[8, 22]]}
  - {period: night}
import:
  price_per_mwh: {day: 88, night: 70}

extends: _ec-2021.yaml
description: >-
  Historical. Quito's 2021 tariff for homes, in USD, with net metering under ARCERNNR-001/2021.
  Source: Ordóñez 2022. That the blocks are incremental is inferred. The low-use limit is that of
  the highlands; elsewhere it is 130 kWh. Using the oldest banked kWh first is an assumption.
  Lighting, fire-service and demand charges are left out.
import:
  blocks:
    - {up_to_kwh: 50, price_per_mwh: 78}
    - {up_to_kwh: 100, price_per_mwh: 81}
    - {up_to_kwh: 150, price_per_mwh: 83}
    - {up_to_kwh: 200, price_per_mwh: 97}
    - {up_to_kwh: 250, price_per_mwh: 99}
    - {up_to_kwh: 300, price_per_mwh: 101}
    - {up_to_kwh: 350, price_per_mwh: 103}
    - {up_to_kwh: 500, price_per_mwh: 105}
    - {up_to_kwh: 700, price_per_mwh: 128.5}
    - {up_to_kwh: 1000, price_per_mwh: 145}
    - {up_to_kwh: 1500, price_per_mwh: 170.9}
    - {up_to_kwh: 2500, price_per_mwh: 275.2}
    - {up_to_kwh: 3500, price_per_mwh: 436}
    - {price_per_mwh: 681.2}
  low_use: {below_kwh: 110, price_per_mwh: 40}
plant_limit_kw: 300

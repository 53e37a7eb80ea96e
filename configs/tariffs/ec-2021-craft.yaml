extends: _ec-2021.yaml
description: >-
  Historical. Quito's 2021 tariff for craft industry, in USD, with net metering under
  ARCERNNR-001/2021. Source: Ordóñez 2022. That the blocks are incremental is inferred. Using the
  oldest banked kWh first is an assumption. Lighting, fire-service and demand charges are left out.
import:
  blocks:
    - {up_to_kwh: 300, price_per_mwh: 62}
    - {price_per_mwh: 94}

# Spain's taxes, after Ordóñez 2022. A firm sets `taxes: {vat: {recoverable: true}}`.
taxes:
  electricity: {rate: 0.0511269632, base: [energy, power, excess, credit]}
  vat: {rate: 0.21, base: [energy, power, excess, fixed, credit, electricity]}

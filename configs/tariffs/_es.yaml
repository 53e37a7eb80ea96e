# Spain's taxes, after Ordóñez 2022. A firm sets `taxes: {vat: {recoverable: true}}`.
taxes:
  electricity: {rate: 0.0511269632, base: [energy, power, excess, credit]}
  vat: {rate: 0.21, base: [energy, power, excess, fixed, credit, electricity]}
# Boxes around the territories outside the mainland, in degrees.
regions:
  mainland: {}
  balearics:
    latitude: [38.5, 40.2]
    longitude: [1.1, 4.5]
    warning: >-
      The site is in the Balearic Islands, but this preset has only the mainland's hours and prices.
      Give your own calendar and prices, then set tariff.warning to null.
  canaries:
    latitude: [27.4, 29.5]
    longitude: [-18.3, -13.2]
    warning: >-
      The site is in the Canary Islands, but this preset has only the mainland's hours, prices and
      VAT. Give your own calendar, prices and taxes.vat.rate, then set tariff.warning to null.
  ceuta:
    latitude: [35.7, 35.97]
    longitude: [-5.5, -5.2]
    warning: >-
      The site is in Ceuta, but this preset has only the mainland's hours, prices and VAT. Give your
      own calendar, prices and taxes.vat.rate, then set tariff.warning to null.
  melilla:
    latitude: [35.1, 35.5]
    longitude: [-3.1, -2.8]
    warning: >-
      The site is in Melilla, but this preset has only the mainland's hours, prices and VAT. Give
      your own calendar, prices and taxes.vat.rate, then set tariff.warning to null.

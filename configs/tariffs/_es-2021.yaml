extends: _es.yaml
# What the TD access tariffs share. Circular 3/2020 (BOE-A-2020-1066), article 7, counts as holidays
# 6 January and the national ones that have a fixed date and that no region can replace.
holidays: {country: ES, fixed_only: true}
regions:
  balearics: {warning: null}
  canaries:
    warning: >-
      The site is in the Canary Islands, so it has the periods of those islands. The preset's 21 %
      VAT is the mainland's: set tariff.taxes.vat.rate to your rate of IGIC, and tariff.warning to
      null.
  ceuta:
    warning: >-
      The site is in Ceuta, so it has the periods of that city. The preset's 21 % VAT is the
      mainland's: set tariff.taxes.vat.rate to your rate of IPSI, and tariff.warning to null.
  melilla:
    warning: >-
      The site is in Melilla, so it has the periods of that city. The preset's 21 % VAT is the
      mainland's: set tariff.taxes.vat.rate to your rate of IPSI, and tariff.warning to null.

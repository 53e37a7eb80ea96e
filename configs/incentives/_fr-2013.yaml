# The tariff for building-integrated plants, with the bonus for European modules.
max_kw: 1200
streams:
  feed_in:
    energy: exported
    per_mwh:
      - {up_to_kw: 9, value: 315.9}
      - {up_to_kw: 36, value: 181.7}
      - {up_to_kw: 100, value: 172.7}
      - {value: 81.8}
    factor: 1.1
    years: 20
    escalation: 0.025
    escalating_share: 0.2

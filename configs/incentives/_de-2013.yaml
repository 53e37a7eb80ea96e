max_kw: 10000
streams:
  feed_in:
    energy: exported
    per_mwh:
      - {up_to_kw: 10, value: 154.8}
      - {up_to_kw: 40, value: 146.9}
      - {up_to_kw: 1000, value: 131.0}
      - {value: 107.2}
    years: 20

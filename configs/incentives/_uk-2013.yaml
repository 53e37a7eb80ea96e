# In pounds. Both rates follow a retail price index of 3 %.
streams:
  generation:
    energy: generated
    per_mwh:
      - {up_to_kw: 4, value: 154.4}
      - {up_to_kw: 10, value: 139.9}
      - {up_to_kw: 50, value: 130.3}
      - {up_to_kw: 150, value: 115.0}
      - {up_to_kw: 250, value: 110.0}
      - {value: 71.0}
    years: 20
    escalation: 0.03
  export: {energy: exported, per_mwh: 46.4, years: 20, escalation: 0.03}

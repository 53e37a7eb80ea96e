extends: _es.yaml
# Spain's taxes, and the periods of one family of access tariffs.
holidays: {country: ES}
calendar:
  - {period: P6, hours: [[0, 8]]}
  - {period: P6, days: [saturday, sunday, holiday]}
  - {period: P1, months: [1, 2, 7, 12], hours: [[9, 14], [18, 22]]}
  - {period: P2, months: [1, 2, 7, 12]}
  - {period: P2, months: [3, 11], hours: [[9, 14], [18, 22]]}
  - {period: P3, months: [3, 11]}
  - {period: P3, months: [6, 8, 9], hours: [[9, 14], [18, 22]]}
  - {period: P4, months: [6, 8, 9]}
  - {period: P4, months: [4, 5, 10], hours: [[9, 14], [18, 22]]}
  - {period: P5}
power:
  ordered: true
  calendar:
    - {period: P6, hours: [[0, 8]]}
    - {period: P6, days: [saturday, sunday, holiday]}
    - {period: P1, months: [1, 2, 7, 12], hours: [[9, 14], [18, 22]]}
    - {period: P2, months: [1, 2, 7, 12]}
    - {period: P2, months: [3, 11], hours: [[9, 14], [18, 22]]}
    - {period: P3, months: [3, 11]}
    - {period: P3, months: [6, 8, 9], hours: [[9, 14], [18, 22]]}
    - {period: P4, months: [6, 8, 9]}
    - {period: P4, months: [4, 5, 10], hours: [[9, 14], [18, 22]]}
    - {period: P5}

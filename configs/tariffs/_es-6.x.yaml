extends: _es.yaml
# Spain's taxes, and the periods of one family of access tariffs.
holidays: {country: ES}
calendar:
  - {period: P6, hours: [[0, 8]]}
  - {period: P6, days: [saturday, sunday, holiday]}
  - {period: P1, months: [12, 1, 2], hours: [[10, 13], [18, 21]]}
  - {period: P2, months: [12, 1, 2]}
  - {period: P3, months: [3, 11], hours: [[16, 22]]}
  - {period: P4, months: [3, 11]}
  - {period: P5, months: [4, 5, 10]}
  - {period: P1, dates: [06-16, 07-31], hours: [[11, 19]]}
  - {period: P2, dates: [06-16, 07-31]}
  - {period: P3, months: [6, 9], hours: [[9, 15]]}
  - {period: P4, months: [6, 9]}
  - {period: P6}
power:
  calendar:
    - {period: P6, hours: [[0, 8]]}
    - {period: P6, days: [saturday, sunday, holiday]}
    - {period: P1, months: [12, 1, 2], hours: [[10, 13], [18, 21]]}
    - {period: P2, months: [12, 1, 2]}
    - {period: P3, months: [3, 11], hours: [[16, 22]]}
    - {period: P4, months: [3, 11]}
    - {period: P5, months: [4, 5, 10]}
    - {period: P1, dates: [06-16, 07-31], hours: [[11, 19]]}
    - {period: P2, dates: [06-16, 07-31]}
    - {period: P3, months: [6, 9], hours: [[9, 15]]}
    - {period: P4, months: [6, 9]}
    - {period: P6}

extends: _es.yaml
# Spain's taxes, and the periods of one family of access tariffs.
holidays: {country: ES}
calendar:
  - {period: P3, hours: [[0, 8]]}
  - {period: P3, days: [saturday, sunday, holiday], hours: [[8, 18]]}
  - {period: P1, days: [weekday], summer_time: false, hours: [[17, 23]]}
  - {period: P1, days: [weekday], summer_time: true, hours: [[10, 16]]}
  - {period: P2}
power:
  calendar:
    - {period: P3, hours: [[0, 8]]}
    - {period: P3, days: [saturday, sunday, holiday], hours: [[8, 18]]}
    - {period: P1, days: [weekday], summer_time: false, hours: [[17, 23]]}
    - {period: P1, days: [weekday], summer_time: true, hours: [[10, 16]]}
    - {period: P2}

extends: _es.yaml
# Spain's taxes, and the periods of one family of access tariffs.
calendar:
  - {period: P3, hours: [[0, 8]]}
  - {period: P1, summer_time: false, hours: [[18, 22]]}
  - {period: P1, summer_time: true, hours: [[11, 15]]}
  - {period: P2}
power:
  calendar:
    - {period: P3, hours: [[0, 8]]}
    - {period: P1, summer_time: false, hours: [[18, 22]]}
    - {period: P1, summer_time: true, hours: [[11, 15]]}
    - {period: P2}

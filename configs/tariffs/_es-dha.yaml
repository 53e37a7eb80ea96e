extends: _es.yaml
# Spain's taxes, and the periods of one family of access tariffs.
calendar:
  - {period: P1, summer_time: false, hours: [[12, 22]]}
  - {period: P1, summer_time: true, hours: [[13, 23]]}
  - {period: P2}

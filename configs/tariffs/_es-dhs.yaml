extends: _es.yaml
# Spain's taxes, and the periods of one family of access tariffs.
calendar:
  - {period: P1, hours: [[13, 23]]}
  - {period: P3, hours: [[1, 7]]}
  - {period: P2}

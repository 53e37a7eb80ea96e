extends: _es-2021.yaml
# The six periods of Circular 3/2020 (BOE-A-2020-1066), article 7.2.
calendar: &mainland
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
power: {ordered: true, calendar: *mainland}
regions:
  balearics:
    calendar: &balearics
      - {period: P6, hours: [[0, 8]]}
      - {period: P6, days: [saturday, sunday, holiday]}
      - {period: P1, months: [6, 7, 8, 9], hours: [[10, 15], [18, 22]]}
      - {period: P2, months: [6, 7, 8, 9]}
      - {period: P2, months: [5, 10], hours: [[10, 15], [18, 22]]}
      - {period: P3, months: [5, 10]}
      - {period: P3, months: [1, 2, 12], hours: [[10, 15], [18, 22]]}
      - {period: P4, months: [1, 2, 12]}
      - {period: P4, months: [3, 4, 11], hours: [[10, 15], [18, 22]]}
      - {period: P5}
    power: {calendar: *balearics}
  canaries:
    calendar: &canaries
      - {period: P6, hours: [[0, 8]]}
      - {period: P6, days: [saturday, sunday, holiday]}
      - {period: P1, months: [7, 8, 9, 10], hours: [[10, 15], [18, 22]]}
      - {period: P3, months: [7, 8, 9, 10]}
      - {period: P2, months: [11, 12], hours: [[10, 15], [18, 22]]}
      - {period: P3, months: [11, 12]}
      - {period: P2, months: [1, 2, 3], hours: [[10, 15], [18, 22]]}
      - {period: P4, months: [1, 2, 3]}
      - {period: P4, months: [4, 5, 6], hours: [[10, 15], [18, 22]]}
      - {period: P5}
    power: {calendar: *canaries}
  ceuta:
    calendar: &ceuta
      - {period: P6, hours: [[0, 8]]}
      - {period: P6, days: [saturday, sunday, holiday]}
      - {period: P1, months: [1, 2, 8, 9], hours: [[10, 15], [19, 23]]}
      - {period: P4, months: [1, 2, 8, 9]}
      - {period: P2, months: [7, 10], hours: [[10, 15], [19, 23]]}
      - {period: P3, months: [7, 10]}
      - {period: P2, months: [3, 11, 12], hours: [[10, 15], [19, 23]]}
      - {period: P4, months: [3, 11, 12]}
      - {period: P3, months: [4, 5, 6], hours: [[10, 15], [19, 23]]}
      - {period: P5}
    power: {calendar: *ceuta}
  melilla:
    calendar: &melilla
      - {period: P6, hours: [[0, 8]]}
      - {period: P6, days: [saturday, sunday, holiday]}
      - {period: P1, months: [1, 7, 8, 9], hours: [[10, 15], [19, 23]]}
      - {period: P2, months: [1, 7, 8, 9]}
      - {period: P2, months: [2, 12], hours: [[10, 15], [19, 23]]}
      - {period: P3, months: [2, 12]}
      - {period: P3, months: [6, 10, 11], hours: [[10, 15], [19, 23]]}
      - {period: P4, months: [6, 10, 11]}
      - {period: P4, months: [3, 4, 5], hours: [[10, 15], [19, 23]]}
      - {period: P5}
    power: {calendar: *melilla}

domain:
  size: [4000, 3000]
  cells: [20, 15]
prior:
  kernel: spherical
  variance: 0.5
  length: [2000, 1000]
  angle: 30
  mean: 3
physics:
  model: point
noise:
  std: 0.15
target:
  polygon: [[1700, 900], [3000, 1000], [3600, 2000], [3100, 2600], [2000, 2100]]
predictions:
  - {name: supply, at: [3000, 2000]}
receivers:
  - file: network-wells.csv
    fixed: true
    value: nitrate
    transform: log
  - grid: {from: [200, 200], to: [3800, 2800], count: [19, 14]}
design:
  receivers: 8
  exclude:
    - polygon: [[2300, 1300], [2700, 1300], [2800, 1700], [2400, 1750]]
layouts:
  existing:
    use: []

domain: {origin: [512300, 5403100], size: [950, 700], cells: [19, 14]}
prior: {kernel: exponential, variance: 2, length: 150, mean: 3}
physics: {model: point}
noise: {std: 0.3}
target: {file: site.geojson}
receivers:
  - {file: wells.csv, fixed: true, value: TCE (ug/L), transform: log}
  - grid: {from: [512310, 5403110], to: [513240, 5403790], count: [13, 10]}
design:
  receivers: 5
  starts: 2
  min_spacing: 30
  exclude: [{file: plant.geojson}]

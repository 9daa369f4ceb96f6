domain: {file: nodes.csv}
prior: {kernel: spherical, variance: 2, length: 60, mean: 1}
physics: {model: point}
noise: {std: 0.1}
receivers:
  - {file: samples.csv, value: zinc, transform: log, fixed: true}
  - {grid: {from: [7, 11], to: [93, 86], count: [3, 2]}, name: new}
design: {receivers: 2, criterion: E, optimizer: greedy}

domain: {size: [30, 20], cells: [18, 12], vertical: depth}
prior: {kernel: matern, nu: 1.5, variance: 4e-9, length: [12, 5], mean: 5e-4}
physics: {model: ray}
noise: {std: 5e-5}
target: {box: [[8, 6], [26, 17]]}
sources: [{line: {from: [0, 0.7], to: [0, 19.1], count: 8}}]
receivers:
  - line: {from: [30, 1.3], to: [30, 19.4], count: 6}
  - line: {from: [6.1, 0], to: [26.3, 0], count: 4}
layouts:
  spread: {use: [S1, S4, S8, R1, R3, R6]}
  clustered: {use: [S1, S2, S3, R1, R2, R3]}
  everything:
    sources: [{line: {from: [0, 0.7], to: [0, 19.1], count: 8}}]
    receivers:
      - line: {from: [30, 1.3], to: [30, 19.4], count: 6}
      - line: {from: [6.1, 0], to: [26.3, 0], count: 4}
design: {sources: 3, receivers: 3, criterion: A}

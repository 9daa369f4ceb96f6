domain: {size: [100, 80], cells: [10, 8]}
prior: {kernel: exponential, variance: 1, length: 40, mean: -7}
physics: {model: darcy, rate: 1e-3, no_flow: [ymin], linearize: {samples: 2}}
noise: {std: 0.002}
sources: [{points: [[30, 25], [72, 57]]}]
receivers: [{grid: {from: [15, 12], to: [88, 66], count: [2, 2]}}]
layouts:
  one-test: {use: [S1, R1, R2, R3]}
design: {sources: 1, receivers: 2, criterion: D}
engine: {cutoff: 0}

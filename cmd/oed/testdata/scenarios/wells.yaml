domain: {size: [100, 80], cells: [20, 16]}
prior: {kernel: exponential, variance: 1, length: 40, mean: -7}
physics: {model: darcy, rate: 1e-3}
noise: {std: 0.002}
sources: [{grid: {from: [30, 25], to: [72, 57], count: [2, 2]}}]
receivers: [{grid: {from: [15, 12], to: [88, 66], count: [3, 3]}}]
layouts:
  everything: {use: [S1, S2, S3, S4, R1, R2, R3, R4, R5, R6, R7, R8, R9]}
design: {sources: 2, receivers: 3}

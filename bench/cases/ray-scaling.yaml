# One survey and one cutoff on ever finer grids, which the driver sets.
domain: {size: [70, 40], cells: [256, 256]}
prior: {kernel: matern, nu: 2.5, variance: 2.5e-7, length: 15, mean: 5e-3}
physics: {model: ray}
noise: {relative: 0.002}
engine: {cutoff: 0.1}
layouts:
  wells:
    sources: [{line: {from: [0, 1], to: [0, 39], count: 20}}]
    receivers: [{line: {from: [70, 0.4], to: [70, 39.6], count: 50}}]

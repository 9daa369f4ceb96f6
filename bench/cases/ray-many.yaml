# 20,000 rays and a smooth prior. A matrix with a row and a column for each would take 3.2 GB.
domain: {size: [70, 40], cells: [128, 128]}
prior: {kernel: matern, nu: 2.5, variance: 2.5e-7, length: 15, mean: 5e-3}
physics: {model: ray}
noise: {relative: 0.002}
layouts:
  dense:
    sources: [{line: {from: [0, 0.4], to: [0, 39.7], count: 100}}]
    receivers: [{line: {from: [70, 0.3], to: [70, 39.6], count: 200}}]

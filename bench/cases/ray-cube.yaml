# A million cells in 3-D, and 2,000 rays between four boreholes.
domain: {size: [50, 50, 50], cells: [100, 100, 100]}
prior: {kernel: matern, nu: 1.5, variance: 2.5e-7, length: [20, 20, 8], mean: 5e-3}
physics: {model: ray}
noise: {relative: 0.002}
layouts:
  boreholes:
    sources:
      - line: {from: [0, 0, 1], to: [0, 0, 49], count: 20}
      - line: {from: [0, 50, 1.5], to: [0, 50, 48.5], count: 20}
    receivers:
      - line: {from: [50, 0, 0.7], to: [50, 0, 49.3], count: 25}
      - line: {from: [50, 50, 1.2], to: [50, 50, 48.8], count: 25}

# A confined aquifer with 50 pumping and 50 observation sites, so 2,500 measurements.
domain: {size: [120, 120, 30], cells: [60, 60, 30]}
prior: {kernel: exponential, variance: 1, length: [30, 30, 6], mean: -9}
physics: {model: darcy, rate: 1e-3, no_flow: [zmin, zmax]}
noise: {std: 0.001}
layouts:
  packers:
    sources: [{grid: {from: [25, 25, 8], to: [95, 95, 22], count: [5, 5, 2]}}]
    receivers: [{grid: {from: [18, 32, 5], to: [88, 102, 18], count: [5, 5, 2]}}]

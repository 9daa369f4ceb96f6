# 16 pumping and 64 observation wells on 200 x 200, each pair read at ten times.
domain: {size: [400, 400], cells: [200, 200]}
prior: {kernel: exponential, variance: 1, length: 60, mean: -7}
physics: {model: darcy, rate: 1e-3, storage: 1e-3, times: [60, 95, 150, 235, 370, 580, 920, 1450, 2280, 3600]}
noise: {std: 0.005}
layouts:
  tests:
    sources: [{grid: {from: [125, 125], to: [275, 275], count: [4, 4]}}]
    receivers: [{grid: {from: [88, 91], to: [312, 315], count: [8, 8]}}]

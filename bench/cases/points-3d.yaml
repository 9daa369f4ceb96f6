# 300 samples among scattered points in a cube. The driver writes points.csv beside a copy of this file.
domain: {file: points.csv}
prior: {kernel: matern, nu: 1.5, variance: 1, length: 150}
physics: {model: point}
noise: {std: 0.1}
layouts:
  network:
    receivers: [{grid: {from: [25, 30, 60], to: [975, 970, 940], count: [10, 6, 5]}}]

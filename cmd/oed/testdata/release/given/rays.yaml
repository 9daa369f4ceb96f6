name: section
seed: 3
domain: {origin: [100, 0], size: [30, 20], cells: [9, 6], vertical: depth}
prior: {kernel: matern, nu: 1.5, variance: 4e-9, length: [12, 5], angle: 10, nugget: 1e-11, mean: 5e-4}
physics: {model: ray}
noise: {std: 5e-5, relative: 0.001}
target: [{box: [[108, 6], [126, 17]], weight: 2}, {polygon: [[101, 1], [110, 1], [101, 12]]}]
predictions:
  - {name: block, mean_over: {box: [[110, 5], [120, 15]]}}
  - {name: spot, at: [121.3, 13.7]}
sources: [{line: {from: [100, 0.7], to: [100, 19.1], count: 4}, cost: 10}]
receivers:
  - {line: {from: [130, 1.3], to: [130, 19.4], count: 4}, name: east, cost: 5, setup_cost: 20}
  - {points: [[115, 0]], name: top, fixed: true}
pairs: {min_distance: 1, max_distance: 100, max_angle: 80}
layouts:
  spread: {use: [S1, S4, east-1, east-4]}
  dense:
    sources: [{line: {from: [100, 1], to: [100, 19], count: 5}}]
    receivers: [{line: {from: [130, 1], to: [130, 19], count: 6}}]
design: {sources: 2, receivers: 2, budget: 100, min_spacing: 2, exclude: {box: [[129, 7], [131, 8]]}, starts: 2}

# At a velocity of 1, a change in its logarithm is minus that in slowness.
domain: {size: [12, 8], cells: [6, 4], vertical: depth}
prior: {kernel: exponential, variance: 0.01, length: 4, mean: 0}
physics: {model: eikonal}
noise: {std: 0.05}
layouts:
  wells: {sources: {line: {from: [0, 0], to: [0, 8], count: 3}}, receivers: {line: {from: [12, 1], to: [12, 7], count: 5}}}

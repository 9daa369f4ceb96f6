domain: {size: [40, 20], cells: [20, 10], surface: slope.csv}
prior: {kernel: matern, variance: 0.04, length: [10, 4], mean: {profile: [[0, 500], [20, 1500]], transform: log}}
physics: {model: eikonal}
noise: {std: 5e-4}
layouts:
  line: {sources: {points: [[2], [38]]}, receivers: {line: {from: [4], to: [36], count: 9}}}

domain: {size: [4, 1], cells: [4, 1]}
prior: {kernel: spherical, variance: 1, length: 0.9, drift: none}
physics: {model: point}
noise: {std: 1}
predictions: [{name: east, at: [3.5, 0.5]}]
receivers: [{line: {from: [0.5, 0.5], to: [3.5, 0.5], count: 4}}]

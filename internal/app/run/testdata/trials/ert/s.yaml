domain: {origin: [-1, 0], size: [8, 3], cells: [4, 2], vertical: depth}
prior: {kernel: exponential, variance: 0.5, length: 4, mean: 4}
physics: {model: ert}
noise: {relative: 0.02}
electrodes: [{line: {from: [0, 0], to: [5, 0], count: 6}}]

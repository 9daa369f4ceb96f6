domain: {origin: [-1, 0], size: [8, 3], cells: [4, 2], surface: sites}
prior: {kernel: exponential, variance: 0.5, length: 4, mean: 4}
physics: {model: ert}
noise: {relative: 0.02}
electrodes: [{file: hill.csv}]

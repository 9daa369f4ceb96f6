# For bedrock.dat. docs/validation.md says where the file is from.
domain: {origin: [-10, 0], size: [335, 60], cells: [134, 24], vertical: depth, unit: m}
prior: {kernel: exponential, variance: 1, length: [60, 15], mean: 3.8}
physics: {model: ert}

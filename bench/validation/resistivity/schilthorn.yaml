# For the resistivity file schilthorn.data. docs/validation.md says where it is from.
domain: {origin: [-4, 0], size: [102, 16], cells: [102, 16], surface: sites, unit: m}
prior: {kernel: exponential, variance: 0.5, length: [15, 4], mean: {profile: [[0, 1000], [16, 3000]], transform: log}}
physics: {model: ert}

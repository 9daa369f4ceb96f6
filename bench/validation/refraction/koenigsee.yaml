# For koenigsee.sgt. docs/validation.md says where the file is from.
field: {unit: m/s}
domain: {origin: [-5, 0], size: [57, 24], cells: [114, 48], surface: sites, unit: m}
prior: {kernel: matern, variance: 0.25, length: [10, 3], mean: {profile: [[0, 500], [10, 3000], [24, 3500]], transform: log}}
physics: {model: eikonal}
noise: {std: 5e-4}

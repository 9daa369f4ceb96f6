# For schilthorn.data, which gives each pick an error of 5 ms. docs/validation.md says where the file is from.
field: {unit: m/s}
domain: {origin: [-2, 0], size: [51, 24], cells: [102, 48], surface: sites, unit: m}
prior: {kernel: matern, variance: 0.25, length: [10, 3], mean: {profile: [[0, 500], [24, 4000]], transform: log}}
physics: {model: eikonal}

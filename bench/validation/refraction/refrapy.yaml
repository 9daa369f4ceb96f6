# For refrapy-1.sgt. docs/validation.md says where the file is from.
field: {unit: m/s}
domain: {origin: [-20, 0], size: [132, 60], cells: [132, 60], surface: sites, unit: m}
prior: {kernel: matern, variance: 0.25, length: [25, 6], mean: {profile: [[0, 400], [60, 3500]], transform: log}}
physics: {model: eikonal}
noise: {std: 5e-4}

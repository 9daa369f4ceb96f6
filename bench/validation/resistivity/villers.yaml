# For villers-dipole.dat, by way of holdout.py. docs/validation.md says where the file is from.
domain: {origin: [-4, 0], size: [134, 20], cells: [67, 16], surface: sites, unit: m}
prior: {kernel: exponential, variance: 0.5, length: [20, 5], mean: 5}
physics: {model: ert}
noise: {relative: 0.03}
target: {box: [[0, 0], [126, 12]]}

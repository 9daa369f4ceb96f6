# The answers are those of universal kriging in NumPy.
domain: {file: domain.csv}
prior:
  terms:
    - {kernel: exponential, variance: 0.2, length: 10}
    - {kernel: spherical, variance: 0.5, length: 50}
  nugget: 0.1
  covariates: [river]
physics: {model: point}
noise: {std: 0.1}
layouts: {d: {receivers: [{file: samples.csv}]}}

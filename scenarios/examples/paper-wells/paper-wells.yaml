# The hydraulic tomography of Saibaba and Kitanidis, "Fast computation of uncertainty
# quantification measures in the geostatistical approach to solve inverse problems".
#
#   oed compare paper-wells.yaml
#   oed simulate paper-wells.yaml full --out out/synthetic
#   oed invert paper-wells.yaml out/synthetic/survey.csv
#
# The positions of the wells are our choice. With purely relative noise the
# variances depend on neither the rate nor the mean, which have field values here.

domain:
  unit: m
  size: [100, 100]
  cells: [81, 81]           # the paper has [401, 401]

prior:                      # ln(transmissivity in m²/s)
  kernel: exponential
  variance: 1
  length: 400
  mean: -7

physics:
  model: darcy
  rate: 1e-3

noise:
  relative: 0.001

layouts:
  full:                     # 16 pumping and 64 observation wells: 1,024 drawdowns
    sources: [{grid: {from: [20, 20], to: [80, 80], count: [4, 4]}}]
    receivers: [{grid: {from: [11, 11], to: [89, 89], count: [8, 8]}}]
  sparse:                   # a quarter of the wells
    sources: [{grid: {from: [30, 30], to: [70, 70], count: [2, 2]}}]
    receivers: [{grid: {from: [11, 11], to: [89, 89], count: [4, 4]}}]

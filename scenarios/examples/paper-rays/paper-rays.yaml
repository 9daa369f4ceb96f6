# The ray tomography of Saibaba and Kitanidis, "Fast computation of uncertainty
# quantification measures in the geostatistical approach to solve inverse problems".
#
#   oed compare paper-rays.yaml spread clustered
#   oed simulate paper-rays.yaml full --out out/synthetic
#   oed invert paper-rays.yaml out/synthetic/survey.csv
#
# The paper gives neither the domain nor the positions; these are our choice.

field: {unit: s/m}          # of the slowness, for pictures and reports

domain:
  unit: m
  size: [70, 40]
  cells: [128, 128]         # the paper goes up to [1024, 1024]
  vertical: depth

prior:                      # slowness, in s/m
  kernel: exponential
  variance: 1e-6            # the paper prints 1e-3, which makes slowness negative
  length: 100
  mean: 5e-3
  drift: constant

physics:
  model: ray

noise:
  relative: 0.001

layouts:
  spread:                   # its two set-ups of 20 sources and 20 receivers
    sources: [{line: {from: [0, 1], to: [0, 39], count: 20}}]
    receivers: [{line: {from: [70, 1], to: [70, 39], count: 20}}]
  clustered:
    sources: [{line: {from: [0, 15], to: [0, 25], count: 20}}]
    receivers: [{line: {from: [70, 1], to: [70, 39], count: 20}}]
  full:                     # the 1,000 rays that it inverts
    sources: [{line: {from: [0, 1], to: [0, 39], count: 20}}]
    receivers: [{line: {from: [70, 0.4], to: [70, 39.6], count: 50}}]

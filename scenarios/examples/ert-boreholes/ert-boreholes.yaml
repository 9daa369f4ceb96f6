# Resistivity between two boreholes: which 20 injections of a four-channel meter
# tell the most about the zone that a tracer will cross?
#
#   oed design ert-boreholes.yaml     the readings, and a sequence file for each meter
#   oed compare ert-boreholes.yaml    the standard arrays named below, side by side
#
# Here: metres, ohms and ohm metres.

domain:
  unit: m
  origin: [-3, 0]
  size: [12, 15]
  cells: [24, 30]
  vertical: depth           # the ground is at a depth of 0

prior:                      # the unknown is ln resistivity
  kernel: exponential
  variance: 0.3
  length: [5, 2]
  mean: 4.1                 # ln 60

physics:
  model: ert

noise:
  relative: 0.03
  std: 0.002                # in ohms

target:
  box: [[1, 6], [5, 10]]

electrodes:                 # one borehole after the other: 1 to 10, then 11 to 20
  - line: {from: [0, 3], to: [0, 12], count: 10}
  - line: {from: [6, 3], to: [6, 12], count: 10}

quadrupoles:
  max_k: 1000
  channels: 4

design:
  experiments: 20           # injections

layouts:
  cross-hole: {array: cross-hole}         # current and voltage from one borehole to the other
  in-hole: {array: dipole-dipole}         # along each borehole

# A resistivity line: which 16 injections of an eight-channel meter tell the most
# about the ground under a wet patch on a slope?
#
#   oed check ert-line.yaml      what was understood
#   oed design ert-line.yaml     the readings, and a sequence file for each meter
#   oed compare ert-line.yaml    the standard arrays named below, side by side
#
# Here: metres, ohms and ohm metres.

domain:
  unit: m
  origin: [-4, 0]
  size: [54, 20]            # along the line, and depth below the ground
  cells: [54, 20]
  surface: sites            # the ground runs through the electrodes

prior:                      # the unknown is ln resistivity
  kernel: exponential
  variance: 0.5             # a factor of 2 is one standard deviation
  length: [12, 4]           # layers: longer along than down
  mean: 4.6                 # ln 100

physics:
  model: ert

noise:                      # of voltage over current
  relative: 0.02
  std: 0.001                # in ohms: 0.1 mV at 100 mA

target:                     # x and depth
  box: [[26, 1], [36, 5]]

electrodes:                 # numbered from 1, as on the cable
  - file: ert-line-electrodes.csv

quadrupoles:
  max_k: 2200               # leave out readings whose voltage is too small
  channels: 8               # readings for each injection

design:
  experiments: 16           # injections

layouts:
  dipole-dipole: {array: dipole-dipole}
  gradient: {array: gradient}
  wenner: {array: wenner}

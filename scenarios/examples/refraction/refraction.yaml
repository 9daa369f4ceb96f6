# A refraction line: where do 7 shots and 24 geophones tell the most about the top
# of bedrock under a planned footing?
#
#   oed check refraction.yaml      what was understood, and where the rays run
#   oed design refraction.yaml     the best layout, and how deep it informs
#   oed compare refraction.yaml    the spreads named below, side by side
#
# Units are yours, and must agree. Here: metres and seconds.

field: {unit: m/s}          # of the velocities in pictures and reports

domain:
  unit: m
  size: [120, 36]           # along the line, and depth below the ground
  cells: [60, 36]
  surface: refraction-ground.csv   # x and elevation; or `sites`, to run through them

prior:                      # the unknown is ln velocity
  kernel: matern
  variance: 0.04            # a standard deviation of 0.2: about 20% in velocity
  length: [12, 4]           # layers: longer along than down
  mean:                     # rays dive only where velocity rises with depth
    profile: [[0, 400], [8, 900], [14, 2600], [36, 3400]]   # soil, weathered rock, bedrock
    transform: log

physics:
  model: eikonal            # first arrivals along bent rays
  linearize: mean           # {samples: 8} tries fields from the prior instead

noise:
  std: 5e-4                 # first arrivals are picked to 0.5 ms
  shared: {source: 5e-4}    # and each shot's trigger is as uncertain

target:                     # x and depth: where bedrock should begin under the footing
  box: [[66, 8], [90, 16]]

sources:                    # x alone is a place on the ground
  - line: {from: [0], to: [120], count: 21}

receivers:
  - line: {from: [1], to: [119], count: 60}

design:
  sources: 7
  receivers: 24
  starts: 2

layouts:
  whole-line:               # geophones 5 m apart
    sources: [{line: {from: [0], to: [120], count: 7}}]
    receivers: [{line: {from: [2.5], to: [117.5], count: 24}}]
  short-spread:             # geophones 2 m apart, over the footing
    sources: [{line: {from: [54], to: [102], count: 7}}]
    receivers: [{line: {from: [55], to: [101], count: 24}}]

# Two wells exist. Three more could be drilled, at different prices. A building
# covers part of the surface. What does a budget of 20,000 buy best?
#
#   oed design boreholes.yaml     which holes to drill, and which sites to use
#   oed rank boreholes.yaml       what each single site would add
#
# Units: metres and seconds; costs in any one currency.

field: {unit: s/m}          # of the slowness, for pictures and reports

domain:
  unit: m
  size: [100, 40]
  cells: [75, 30]
  vertical: depth

prior:                      # slowness, in s/m
  kernel: matern
  nu: 1.5
  variance: 2.5e-9
  length: [15, 6]
  mean: 5e-4

physics:
  model: ray

noise:
  std: 1e-4

target:                     # the ground under the building, and less so around it
  - {box: [[48, 6], [72, 24]], weight: 3}
  - {box: [[36, 2], [84, 30]], weight: 1}

sources:
  - name: west              # an existing well: no drilling to pay for
    line: {from: [0, 4], to: [0, 36], count: 9}
    cost: 400               # for each site used
  - name: A                 # a new hole, cheap but shallow
    line: {from: [22, 4], to: [22, 20], count: 5}
    cost: 400
    setup_cost: 4000        # once, if any of its sites is used
  - name: B                 # deep, and beside the building
    line: {from: [42, 4], to: [42, 36], count: 9}
    cost: 400
    setup_cost: 11000

receivers:
  - name: east              # the other existing well has three sensors in it
    points: [[100, 8], [100, 20], [100, 32]]
    fixed: true             # always used, and free
  - name: C
    line: {from: [78, 4], to: [78, 36], count: 9}
    cost: 600
    setup_cost: 7500
  - name: surface
    line: {from: [10, 0], to: [94, 0], count: 15}
    cost: 250

design:
  budget: 20000             # no counts: the search decides how many of each
  min_spacing: 4
  exclude:                  # the building
    - box: [[46, 0], [74, 3]]
  criterion: A

layouts:
  no-drilling:
    use: [west, surface-1, surface-2, surface-3, surface-4, surface-5, surface-6,
          surface-12, surface-13, surface-14, surface-15]

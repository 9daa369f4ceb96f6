# Your own model, through its Jacobian. Here: a strip of aquifer 2 km wide between
# two rivers, with a transmissivity of 500 m²/d and unknown recharge in eight
# zones. Which observations best predict the water table under a wetland?
#
#   oed design matrix.yaml
#   oed rank matrix.yaml
#
# With PEST, the three files can be model.unc, model.jco and model.pst.

domain:
  file: matrix-parameters.csv           # name and std of each unknown, in mm/d

prior:
  kernel: independent                   # or covariance: FILE, or a kernel over x and y

physics:
  model: matrix
  jacobian: matrix-jacobian.csv         # also .npy, .npz, .mtx, .jco, .jcb
  measurements: matrix-measurements.csv # rows of one experiment are bought together

predictions:
  - {name: wetland, row: head_wetland}  # a row of the Jacobian that is not measured

design:
  budget: 9000
  criterion: C                          # the variance of the predictions

layouts:
  existing: {use: []}
  gauging: {use: [river-gauging]}
  two-wells: {use: [head_700, head_1700]}

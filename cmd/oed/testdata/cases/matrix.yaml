domain: {file: matrix-parameters.csv}
prior: {kernel: independent}
physics: {model: matrix, jacobian: matrix-jacobian.csv, measurements: matrix-measurements.csv}
predictions: [{name: forecast, file: matrix-forecast.csv}]
layouts:
  every: {use: [m0, m1, m2, m3]}

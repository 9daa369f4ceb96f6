domain: {file: parameters.csv}
prior: {kernel: independent}
physics: {model: matrix, jacobian: jacobian.csv, measurements: measurements.csv}
layouts:
  everything: {use: [north, south, east, west]}
design: {experiments: 2}

domain: {file: nodes.csv}
prior: {kernel: exponential, variance: 2, length: 40, mean: 10}
physics: {model: point}
noise: {std: 0.1}
receivers: [{grid: {from: [7, 11], to: [93, 86], count: [3, 3]}}]
layouts:
  everything: {use: [R1, R2, R3, R4, R5, R6, R7, R8, R9]}
design: {receivers: 3}

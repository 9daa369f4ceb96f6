domain: {origin: [-150, -150], size: [300, 300], cells: [20, 20]}
prior: {kernel: exponential, variance: 1, length: 15, mean: -7}
physics: {model: darcy, rate: 2e-3}
noise: {std: 0.005}
target: {box: [[-30, -30], [30, 30]]}
sources: [{file: pw.csv}]
receivers: [{file: pw.csv}]
design: {sources: 3, receivers: 4}

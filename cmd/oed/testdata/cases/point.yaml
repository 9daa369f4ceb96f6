domain: {file: point-nodes.csv}
prior: {kernel: exponential, variance: 2, length: 40}
physics: {model: point}
noise: {std: 0.1}
layouts:
  every: {receivers: [{file: point-sites.csv}]}

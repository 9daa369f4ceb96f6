# Fourteen samples of a smooth field, to set the search for G beside that for A.
domain: {size: [1000, 1000], cells: [50, 50]}
prior: {kernel: matern, nu: 1.5, variance: 1, length: 300}
physics: {model: point}
noise: {std: 0.1}
receivers: [{grid: {from: [10,10], to: [990,990], count: [25,25]}}]
design: {receivers: 14}

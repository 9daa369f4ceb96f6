# Three tests with four loggers among 30 wells, each of which may be pumped or observed.
domain: {size: [200, 160], cells: [80, 64]}
prior: {kernel: exponential, variance: 1, length: 30, mean: -7}
physics: {model: darcy, rate: 2e-3, storage: 5e-4, storage_std: 0.7, duration: 7200, times: [200, 600, 2000, 7200, 9000], extend: 3000}
noise: {std: 0.01, shared: {receiver: 0.01}}
target: {box: [[70, 50], [150, 120]]}
sources: [{grid: {from: [31, 27], to: [171, 135], count: [6, 5]}}]
receivers: [{grid: {from: [31, 27], to: [171, 135], count: [6, 5]}}]
design: {sources: 3, receivers_per_source: 4}

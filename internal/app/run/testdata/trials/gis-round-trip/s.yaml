domain: {crs: "EPSG:25832", origin: [412000, 5623000], size: [100, 100], cells: [5, 5]}
prior: {kernel: exponential, variance: 1, length: 80}
physics: {model: point}
noise: {std: 0.1}
receivers:
  - grid: {from: [412010, 5623010], to: [412090, 5623090], count: [4, 4]}
layouts:
  first: {file: layout.geojson}
design: {receivers: 1, optimizer: greedy}

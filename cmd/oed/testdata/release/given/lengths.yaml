scenario: rays.yaml
runs: [{prior.length: 4}, {target: {box: [[100, 0], [112, 4]]}}]

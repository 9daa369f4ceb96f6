scenario: points.yaml
command: rank
vary: {noise.std: [0.1, 0.5]}

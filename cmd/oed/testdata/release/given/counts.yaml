scenario: matrix.yaml
robustness: false
vary: {design.experiments: [1]}

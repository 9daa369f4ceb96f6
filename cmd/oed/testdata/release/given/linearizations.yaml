scenario: wells.yaml
command: compare
layouts: [one-test]
runs: [{}, {physics.linearize: mean}]

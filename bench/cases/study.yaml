# 100 searches of one pool.
scenario: design-budget.yaml
command: design
vary:
  design.budget: [16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40]
  design.criterion: [A, C, D, E]

prior: # keep your mean and drift
  kernel: matern
  nu: 1.5
  variance: 4.43098e-09
  length: 6.30399
  nugget: 1e-11

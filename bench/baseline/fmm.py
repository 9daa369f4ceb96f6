"""First arrivals on a refraction line by scikit-fmm, to second order, without rays or a Jacobian.

usage: python3 bench/baseline/fmm.py LINE, as bench/refraction.py writes it
"""
import json
import sys

import numpy as np
import skfmm

line = json.loads(sys.argv[1])
x, depth = (np.linspace(0, size, cells + 1) for size, cells in zip(line["size"], line["cells"]))
spacing = depth[1], x[1]
velocity = np.repeat(line["velocity"] + line["gradient"] * depth[:, None], len(x), axis=1)

# Marching from a point is only of first order. So it sets out from a wavefront a few cells away, found along straight rays.
start = 4.5 * max(spacing) / line["velocity"]
times = []
for shot in line["shots"]:
    straight = np.hypot(x - shot, depth[:, None]) * 2 / (line["velocity"] + velocity)
    marched = start + skfmm.travel_time(straight - start, velocity, dx=spacing, order=2)[0]
    times.extend(np.interp(line["geophones"], x, np.where(straight[0] <= start, straight[0], marched)))
print(json.dumps({"times": times}))

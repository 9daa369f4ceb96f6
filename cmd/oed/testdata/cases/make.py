"""Writes the cases matrix and point, with answers by outright inversion. Needs NumPy."""
import json

import numpy as np

rng = np.random.default_rng(1)


def table(path, header, rows):
    with open(path, "w") as file:
        file.write("".join(",".join(map(str, row)) + "\n" for row in ([header] if header else []) + list(rows)))


def answer(name, **layout):
    with open(name + ".expected.json", "w") as file:
        json.dump({"layouts": [{"name": "every", **layout}]}, file, indent=1)
        file.write("\n")


def spread(variance):
    return {"mean": variance.mean(), "max": variance.max()}


# Six independent parameters, four measurements and a forecast, the last row.
std, noise = rng.uniform(0.5, 2, 6).round(2), rng.uniform(0.1, 0.5, 4).round(2)
rows = rng.normal(size=(5, 6)).round(2)
table("matrix-parameters.csv", ["name", "std"], ((f"p{i}", s) for i, s in enumerate(std)))
table("matrix-measurements.csv", ["name", "std"], ((f"m{i}", s) for i, s in enumerate(noise)))
table("matrix-jacobian.csv", None, rows[:4])
table("matrix-forecast.csv", None, rows[4:].T)
whitened = rows[:4] / noise[:, None]
post = np.linalg.inv(np.diag(std**-2) + whitened.T @ whitened)
forecast = rows[4] @ post @ rows[4]
answer(
    "matrix",
    measurements=4,
    criteria={
        "A": post.diagonal().mean(),
        "C": forecast / 6,
        "D": np.linalg.slogdet(post)[1] - 2 * np.log(std).sum(),
        "E": np.linalg.eigvalsh(post)[-1],
    },
    field_variance=spread(post.diagonal()),
    predictions=[{"name": "forecast", "prior_variance": ((rows[4] * std) ** 2).sum(), "variance": forecast}],
)

# Ordinary kriging of 25 scattered points from 5 samples elsewhere.
nodes, sites = rng.uniform(0, 100, (25, 2)).round(1), rng.uniform(10, 90, (5, 2)).round(1)
table("point-nodes.csv", ["x", "y"], nodes)
table("point-sites.csv", ["x", "y"], sites)


def covariance(a, b):
    return 2 * np.exp(-np.linalg.norm(a[:, None] - b, axis=2) / 40)


system = np.block([[covariance(sites, sites) + 0.1**2 * np.eye(5), np.ones((5, 1))], [np.ones(5), 0]])
right = np.vstack([covariance(sites, nodes), np.ones(25)])
answer("point", measurements=5, field_variance=spread(2 - (right * np.linalg.solve(system, right)).sum(axis=0)))

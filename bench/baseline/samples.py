"""A sampling plan among all the cells of a grid: greedy picks, then sweeps of exchange.

For each cell c it keeps the posterior variance v(c) and g(c) = Σ_t C(t, c)², so that a sample there gains
g/(v + noise²). One sample more or less changes both by one product with Γ and three passes over the stored columns.
"""
import numpy as np
import scipy.fft

from prior import Covariance, Grid

SWEEPS = 8
VAGUE = 1e4  # the prior variance of the unknown mean, beside the field's


class Plan:
    """C = Γ + τ − ΦᵀQΦ, where row i of Φ is the prior covariance of sample i with every cell."""

    def __init__(self, grid, prior, noise, count):
        self.covariance, self.noise = Covariance(grid, prior), noise
        self.vague = VAGUE * self.covariance.variance
        self.shape = tuple(grid.cells[::-1])
        c = self.covariance
        self.lags = np.roll(scipy.fft.irfft2(c.spectrum, (c.py, c.px)), (c.ny - 1, c.nx - 1), (0, 1)) + self.vague
        self.columns, self.inverse, self.cells = np.zeros((count, grid.count)), np.zeros((count, count)), np.full(count, -1)
        self.variance = np.full(grid.count, c.variance + self.vague)
        squared = np.roll(self.lags, (1 - c.ny, 1 - c.nx), (0, 1)) ** 2
        ones = scipy.fft.rfft2(np.ones(self.shape), (c.py, c.px))
        self.squares = scipy.fft.irfft2(scipy.fft.rfft2(squared) * ones, (c.py, c.px))[: c.ny, : c.nx].ravel()

    def column(self, cell):
        (y, x), (ny, nx) = np.unravel_index(cell, self.shape), self.shape
        return self.lags[ny - 1 - y : 2 * ny - 1 - y, nx - 1 - x : 2 * nx - 1 - x].ravel()

    def change(self, u, sign):
        """Takes sign·uuᵀ from C."""
        image = self.covariance.apply(u[None, :])[0] + self.vague * u.sum() - (self.inverse @ (self.columns @ u)) @ self.columns
        self.squares += u * (u * (u @ u) - 2 * sign * image)
        self.variance -= sign * u * u

    def add_best(self, slot):
        gains = self.squares / (self.variance + self.noise)
        gains[self.cells[self.cells >= 0]] = -np.inf
        cell = int(gains.argmax())
        weights, column, pivot = self.inverse @ self.columns[:, cell], self.column(cell), self.variance[cell] + self.noise
        self.change((column - weights @ self.columns) / np.sqrt(pivot), 1)
        weights[slot] = -1
        self.inverse += np.outer(weights, weights / pivot)
        self.columns[slot], self.cells[slot] = column, cell

    def drop(self, slot):
        weights = self.inverse[slot].copy()
        self.change(weights @ self.columns / np.sqrt(weights[slot]), -1)
        self.inverse -= np.outer(weights, weights / weights[slot])
        self.inverse[slot], self.inverse[:, slot], self.cells[slot] = 0, 0, -1

    def mean_variance(self):
        """By ordinary kriging afresh, with a flat prior on the mean."""
        count, field = len(self.cells), self.columns - self.vague
        system = np.ones((count + 1, count + 1))
        system[:count, :count], system[count, count] = field[:, self.cells] + self.noise * np.eye(count), 0
        sides = np.vstack([field, np.ones(field.shape[1])])
        return self.covariance.variance - np.sum(np.linalg.inv(system) * (sides @ sides.T)) / field.shape[1]


def design(scenario):
    domain, count = scenario["domain"], scenario["design"]["receivers"]
    grid = Grid(np.array(domain["size"], float), np.array(domain["cells"]))
    prior = {**scenario["prior"], "length": [scenario["prior"]["length"]] * 2}
    plan = Plan(grid, prior, scenario["noise"]["std"] ** 2, count)
    for slot in range(count):
        plan.add_best(slot)
    for _ in range(SWEEPS):
        for slot in range(count):
            plan.drop(slot)
            plan.add_best(slot)
    return {"best": {"criteria": {"A": plan.mean_variance()}}, "evaluations": (1 + SWEEPS) * count * grid.count}

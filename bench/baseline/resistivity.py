"""Readings of a surface line on uniform ground, chosen by greedy picks and one sweep in pole-pair space."""
import numpy as np
import scipy.linalg.blas
import scipy.optimize
import scipy.sparse
import scipy.sparse.linalg
import scipy.special

from cores import COUNT, in_threads, one_blas_thread

SPLIT = 2  # elements along a cell's side
PADDING = 1.4 ** np.arange(1, 21)  # the widths past the grid, in elements
WAVENUMBERS = 10
DELAY = 48  # changes that wait for one matrix product
VAGUE = 3.0  # the prior variance of the drift; its square must not drown the gains in rounding


def wavenumbers(shortest, longest):
    """Wavenumbers and weights whose sum of K0(k·r) is 1/r."""
    k, r = np.geomspace(0.1 / longest, 3 / shortest, WAVENUMBERS), np.geomspace(shortest / 2, 2 * longest, 200)
    weights, _ = scipy.optimize.nnls(r[:, None] * scipy.special.k0(np.outer(r, k)), np.ones(len(r)), maxiter=1000)
    return k[weights > 0], weights[weights > 0] / np.pi


def line_matrices(widths):
    """The stiffness and mass of linear elements."""
    left, right = np.r_[0, widths], np.r_[widths, 0]
    stiffness = scipy.sparse.diags([-1 / widths, np.r_[0, 1 / widths] + np.r_[1 / widths, 0], -1 / widths], [-1, 0, 1])
    return stiffness, scipy.sparse.diags([widths / 6, (left + right) / 3, widths / 6], [-1, 0, 1])


def pole_jacobian(grid, positions):
    """The derivative of each pair's voltage by ln resistivity, on ground of unit resistivity, by bilinear elements."""
    (nx, nz), (hx, hz) = grid.cells, grid.width / SPLIT
    dx, dz = hx * np.r_[PADDING[::-1], np.ones(nx * SPLIT), PADDING], hz * np.r_[np.ones(nz * SPLIT), PADDING]
    (sx, mx), (sz, mz) = line_matrices(dx), line_matrices(dz)
    stiffness, mass = scipy.sparse.kron(mz, sx) + scipy.sparse.kron(sz, mx), scipy.sparse.kron(mz, mx)
    sources = np.zeros((mass.shape[0], len(positions)))
    sources[len(PADDING) + np.rint(positions / hx).astype(int), np.arange(len(positions))] = 1
    ks, weights = wavenumbers(np.diff(positions).min(), np.ptp(positions))

    def solve(k):
        factor = scipy.sparse.linalg.splu((stiffness + k * k * mass).tocsc(), "MMD_AT_PLUS_A", options={"SymmetricMode": True})
        return factor.solve(sources).reshape(len(dz) + 1, len(dx) + 1, -1)

    fields = np.stack(in_threads(solve, ks), axis=2) * np.sqrt(weights * np.pi / 2)[:, None]
    first, second = np.tril_indices(len(positions), -1)
    columns = np.r_[0, len(PADDING) + SPLIT * np.arange(1, nx)]
    jacobian = np.zeros((nz, nx, len(first)))
    for j, h in enumerate(dz):
        a, b, c, d = fields[j, :-1], fields[j, 1:], fields[j + 1, :-1], fields[j + 1, 1:]
        w, area = dx[:, None], np.outer(dx * h, ks * ks)
        modes = (
            ((a + b + c + d) / 4, area),
            ((b - a + d - c) / 2, h / w + area / 12),
            ((c - a + d - b) / 2, w / h + area / 12),
            (a - b - c + d, (h / w + w / h) / 12 + area / 144),
        )
        roots = np.concatenate([mode * np.sqrt(energy)[:, :, None] for mode, energy in modes], axis=1)
        jacobian[min(j // SPLIT, nz - 1)] += np.add.reduceat(roots.transpose(0, 2, 1) @ roots, columns)[:, first, second]
    jacobian = jacobian.reshape(nx * nz, -1).T
    # A voltage is proportional to resistivity, so its row sums to its known value.
    voltages = 1 / (2 * np.pi * (positions[first] - positions[second]))
    return voltages, np.ascontiguousarray(jacobian * (voltages / jacobian.sum(axis=1))[:, None])


def candidates(count, voltages, max_k):
    """The readings whose pairs do not interleave, and the sparse matrix that makes them of pairs."""
    i, j = np.triu_indices(count, 1)
    current, potential = np.nonzero((i[:, None] < i) & ((j[:, None] < i) | (j[:, None] > j)))
    a, b, m, n = i[current], j[current], i[potential], j[potential]

    def pair(p, q):
        high = np.maximum(p, q)
        return high * (high - 1) // 2 + np.minimum(p, q)

    terms, signs = np.column_stack([pair(a, m), pair(a, n), pair(b, m), pair(b, n)]), np.array([1.0, -1, -1, 1])
    kept = np.abs(voltages[terms] @ signs) >= 1 / max_k
    return np.column_stack([a, b, m, n])[kept] + 1, terms[kept].astype(np.int32), signs


class Search:
    """P and G between the pairs, and v and g of every candidate, under changes of rank one."""

    def __init__(self, p, g, value, terms, weights):
        self.p, self.g, self.value, self.terms, self.weights = p, g, value, terms, weights
        self.us, self.scaled, self.ws = (np.zeros((DELAY, len(p))) for _ in range(3))
        self.waiting = 0
        edges = np.linspace(0, len(terms), 8 * COUNT + 1).astype(int)
        self.parts = [slice(lo, hi) for lo, hi in zip(edges, edges[1:])]
        self.rows = [
            scipy.sparse.csr_matrix((weights[s].ravel(), terms[s].ravel(), 4 * np.arange(s.stop - s.start + 1)), (s.stop - s.start, len(p)))
            for s in self.parts
        ]
        self.v, self.gains = (
            sum((2 - (i == j)) * weights[:, i] * weights[:, j] * a[terms[:, i], terms[:, j]] for i in range(4) for j in range(i + 1))
            for a in (p, g)
        )
        self.open = np.ones(len(terms))

    def change(self, row, step):
        """Adds a reading or takes it back, and returns the best one to add next."""
        terms, weights, k = self.terms[row], self.weights[row], self.waiting
        on_u, on_w = self.us[:k, terms] @ weights, self.ws[:k, terms] @ weights
        u = weights @ self.p[terms] - on_u @ self.scaled[:k]
        t = weights @ self.g[terms] - on_w @ self.us[:k] - on_u @ self.ws[:k]
        rate, own = step / (1 + step * (weights @ u[terms])), weights @ t[terms]
        w = rate * t - rate * rate * own / 2 * u
        self.value -= rate * own
        self.open[row] = step < 0
        self.us[k], self.scaled[k], self.ws[k], self.waiting = u, rate * u, w, (k + 1) % DELAY
        if not self.waiting:
            scipy.linalg.blas.dgemm(-1, self.us.T, self.scaled.T, 1, self.p.T, trans_b=True, overwrite_c=True)
            scipy.linalg.blas.dgemm(-1, np.vstack([self.us, self.ws]).T, np.vstack([self.ws, self.us]).T, 1, self.g.T, trans_b=True, overwrite_c=True)

        def update(i):
            part, along = self.parts[i], self.rows[i] @ u
            self.gains[part] -= along * (self.rows[i] @ (2 * w))
            along *= along
            along *= rate
            self.v[part] -= along
            return self.best(part)

        return max(in_threads(update, range(len(self.parts))))[1]

    def best(self, part):
        gain = self.gains[part] * self.open[part]
        gain /= 1 + self.v[part]
        at = int(gain.argmax())
        return gain[at], part.start + at


def design(case):
    text, line = case.text, case.text["electrodes"][0]["line"]
    positions = np.linspace(line["from"][0], line["to"][0], line["count"]) - case.origin[0]
    voltages, jacobian = pole_jacobian(case.grid, positions)
    readings, terms, signs = candidates(len(positions), voltages, float(text["quadrupoles"]["max_k"]))
    resistivity, noise = np.exp(float(text["prior"]["mean"])), text["noise"]
    std = np.hypot(float(noise["std"]), float(noise["relative"]) * resistivity * (voltages[terms] @ signs))

    spread = np.vstack(in_threads(lambda rows: case.covariance.apply(jacobian[rows]), case.covariance.batches(len(jacobian))))
    spread += VAGUE * voltages[:, None]
    target = spread[:, case.weights > 0]
    prior = target.shape[1] * (case.covariance.variance + VAGUE)
    search = Search(jacobian @ spread.T, target @ target.T, prior, terms, signs * (resistivity / std)[:, None])

    one_blas_thread()  # its idle threads would spin, and slow those that update the candidates
    picks, best = [], search.best(slice(0, len(terms)))[1]
    for _ in range(text["design"]["experiments"]):
        picks.append(best)
        best = search.change(best, 1)
    for i, pick in enumerate(picks):
        picks[i] = search.change(pick, -1)
        search.change(picks[i], 1)
    return {
        "evaluations": 3 * len(picks) * len(terms),
        "best": {"criteria": {"A": search.value / target.shape[1]}, "quadrupoles": readings[picks].tolist()},
    }

"""Greedy and exchange for criterion A, on the pool's Gram matrices.

Each step factors the layout without one site, and borders that factor by every
candidate for its place at once.
"""
import numpy as np
import scipy.linalg

import cores
import scenario

SOURCE, RECEIVER = 0, 1
MARGIN = 1e-9  # the relative gain that a move needs


class Pool:
    def __init__(self, case):
        sites = scenario.sites(case.text)
        self.sizes = len(sites.sources), len(sites.receivers)
        self.case, self.evaluations = case, 0
        matrix = case.jacobian(sites).matrix
        count, target = matrix.shape[0], np.flatnonzero(case.weights)
        self.gram, on_target = np.empty((count, count)), np.empty((count, len(target)))

        def fill(lo):  # the lower triangle of K = HΓHᵀ, a block of columns at a time
            rows = matrix[lo : lo + 32].toarray()
            for batch in case.covariance.batches(len(rows)):
                rows[batch] = case.covariance.apply(rows[batch])
            block = matrix[lo:] @ rows.T
            self.gram[lo:, lo : lo + 32], self.gram[lo : lo + 32, lo:] = block, block.T
            on_target[lo : lo + 32] = rows[:, target]

        cores.in_threads(fill, range(0, count, 32))
        self.gram[np.diag_indices(count)] += 1  # I + K
        self.goal = on_target @ on_target.T  # B = HΓWΓHᵀ; the weights are 0 or 1
        self.drift = np.asarray(matrix.sum(axis=1)).ravel()  # HX
        self.goal_drift = on_target.sum(axis=1)  # HΓWX

    def rows(self, sources, receivers):
        return np.add.outer(np.asarray(sources, int) * self.sizes[RECEIVER], np.asarray(receivers, int))

    def value(self, explained, precision, cross, square):
        """A, from tr(M⁻¹B), S = FᵀM⁻¹F, and Eᵀa and aᵀBa for a = M⁻¹F."""
        case, cells = self.case, self.case.weights.sum()
        drift = (cells - 2 * cross + square + case.drift_weight) / precision
        return (cells * case.covariance.variance - explained + drift) / case.total_weight

    def border(self, base, blocks):
        """A of the rows base together with each row of blocks."""
        self.evaluations += len(blocks)
        new = blocks.ravel()
        gram, goal = self.gram[base], self.goal[base]
        factor, _ = scipy.linalg.lapack.dpotrf(gram.take(base, 1), lower=True)
        half, _ = scipy.linalg.lapack.dtrtri(factor, lower=True)
        inverse, goal_base = half.T @ half, goal.take(base, 1)
        gram_new, goal_new = gram.take(new, 1), goal.take(new, 1)
        lean = half @ gram_new
        solved = half.T @ lean  # V = M⁻¹·K[base, new]
        goal_rest = goal_new - goal_base @ solved

        def paired(left, right):  # leftᵀ·right for the columns of each block
            left, right = (m.reshape(len(base), *blocks.shape) for m in (left, right))
            return left.transpose(1, 2, 0) @ right.transpose(1, 0, 2)

        within = blocks[:, :, None], blocks[:, None, :]
        schur_inverse = np.linalg.inv(self.gram[within] - paired(lean, lean))
        goal_schur = self.goal[within] - paired(goal_new, solved) - paired(solved, goal_rest)

        drift, goal_drift = self.drift[base], self.goal_drift[base]
        weights = half.T @ (half @ drift)
        drift_rest = self.drift[blocks] - (drift @ solved).reshape(blocks.shape)
        goal_drift_rest = self.goal_drift[blocks] - (goal_drift @ solved).reshape(blocks.shape)
        extra = np.einsum("cij,cj->ci", schur_inverse, drift_rest)
        pull = 2 * (weights @ goal_rest).reshape(blocks.shape) + np.einsum("cij,cj->ci", goal_schur, extra)
        return self.value(
            np.vdot(inverse, goal_base) + np.einsum("cij,cij->c", schur_inverse, goal_schur),
            drift @ weights + (drift_rest * extra).sum(axis=1),
            goal_drift @ weights + (goal_drift_rest * extra).sum(axis=1),
            weights @ goal_base @ weights + (pull * extra).sum(axis=1),
        )

    def additions(self, layout, kind):
        """The sites of a kind that are not in the layout, and A with each of them added."""
        free = np.setdiff1d(np.arange(self.sizes[kind]), layout[kind])
        blocks = self.rows(free, layout[RECEIVER]) if kind == SOURCE else self.rows(layout[SOURCE], free).T
        return free, self.border(self.rows(*layout).ravel(), blocks)


def greedy(pool, counts):
    """Starts from the best single ray, and adds to whichever kind lags behind its count."""
    gram, goal = pool.gram.diagonal(), pool.goal.diagonal()
    weight = pool.drift / gram
    single = pool.value(goal / gram, pool.drift * weight, pool.goal_drift * weight, goal * weight**2)
    layout = [[site] for site in divmod(int(single.argmin()), pool.sizes[RECEIVER])]
    for _ in range(sum(counts) - 2):
        kind = min((SOURCE, RECEIVER), key=lambda k: len(layout[k]) / counts[k])
        free, values = pool.additions(layout, kind)
        layout[kind].append(int(free[values.argmin()]))
    return layout


def exchange(pool, layout):
    """Gives each site in turn its best replacement, until a whole round changes nothing."""
    places = [(kind, i) for kind in (SOURCE, RECEIVER) for i in range(len(layout[kind]))]
    step = unchanged = 0
    while unchanged < len(places):
        kind, i = places[step % len(places)]
        site = layout[kind].pop(i)
        free, values = pool.additions(layout, kind)
        value = values[free == site][0]
        step, unchanged = step + 1, unchanged + 1
        if values.min() < value * (1 - MARGIN):
            site, value, unchanged = int(free[values.argmin()]), values.min(), 1
        layout[kind].insert(i, site)
    return value


def design(case):
    pool, wanted = Pool(case), case.text["design"]
    counts = wanted["sources"], wanted["receivers"]

    def run(layout):
        pool.evaluations = 0
        layout = layout or greedy(pool, counts)
        return exchange(pool, layout), layout, pool.evaluations

    def draw():
        return [case.rng.choice(size, count, replace=False).tolist() for size, count in zip(pool.sizes, counts)]

    results = cores.in_processes(run, [None] + [draw() for _ in range(wanted.get("starts", 16) - 1)])
    value, (sources, receivers), _ = min(results)
    return {
        "evaluations": sum(result[2] for result in results),
        "best": {
            "criteria": {"A": value},
            "sources": [{"name": f"S{i + 1}"} for i in sorted(sources)],
            "receivers": [{"name": f"R{i + 1}"} for i in sorted(receivers)],
        },
    }

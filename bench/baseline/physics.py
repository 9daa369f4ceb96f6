"""Whitened Jacobians. Both kinds multiply blocks that hold a vector in each row."""
import numpy as np
import scipy.sparse
import scipy.sparse.linalg

import cores

ON_FACE = 1e-8


class Sparse:
    def __init__(self, matrix):
        self.matrix, self.count = matrix, matrix.shape[0]

    def apply(self, rows):
        return np.array(cores.in_threads(self.matrix.dot, rows))

    def apply_transpose(self, rows):
        fields, transpose = np.empty((len(rows), self.matrix.shape[1])), self.matrix.T
        cores.in_threads(lambda i: np.copyto(fields[i], transpose @ rows[i]), range(len(rows)))
        return fields


class Dense:
    def __init__(self, transpose):
        self.transpose, self.count = transpose, transpose.shape[1]

    def apply(self, rows):
        return rows @ self.transpose

    def apply_transpose(self, rows):
        return rows @ self.transpose.T


def rays(grid, layout, mean, whiten):
    """Sorts the points at which each ray crosses a grid line."""
    start = np.repeat(layout.sources, len(layout.receivers), axis=0) / grid.width
    lag = np.tile(layout.receivers, (len(layout.sources), 1)) / grid.width - start
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.hstack([(np.arange(n + 1) - start[:, [k]]) / lag[:, [k]] for k, n in enumerate(grid.cells)])
    t = np.sort(np.clip(np.nan_to_num(t), 0, 1), axis=1)
    share = np.diff(t, axis=1)
    ray, piece = np.nonzero(share > 0)
    share = share[ray, piece]
    middle = start[ray] + (t[ray, piece] + share / 2)[:, None] * lag[ray]
    length = np.hypot(*(lag * grid.width).T)
    half = (length * whiten(mean * length))[ray] * share / 2

    def beside(shift):  # the two sides differ only for a ray that runs along a face
        x, y = np.clip(np.floor(middle + shift), 0, grid.cells - 1).astype(np.int32).T
        return scipy.sparse.csr_matrix((half, (ray, y * grid.cells[0] + x)), (len(start), grid.count))

    return Sparse(beside(-ON_FACE) + beside(ON_FACE))


def darcy(grid, layout, mean, rate, whiten):
    """Flow at a uniform ln K: one SuperLU factor, one solve per site, and H stored whole."""
    nx, ny = grid.cells
    across = np.exp(mean) * grid.width[::-1] / grid.width  # the conductance of an inner face, by axis
    operator = scipy.sparse.kronsum(across[0] * second_difference(nx), across[1] * second_difference(ny), "csc")
    factor = scipy.sparse.linalg.splu(operator, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    reading = interpolation(grid, layout.receivers)
    pumped = rate * factor.solve(interpolation(grid, layout.sources).T.toarray())
    adjoint = factor.solve(reading.T.toarray())
    scale = -whiten((reading @ pumped).T)

    # A cell's entries are a sum over its four faces: one small matrix product a cell.
    pumped, adjoint = (np.ascontiguousarray(a).reshape(ny, nx, -1) for a in (pumped, adjoint))
    transpose = np.empty((ny, nx, *scale.shape))

    def fill(y):
        np.matmul(drops(pumped, y, across).transpose(0, 2, 1), drops(adjoint, y, across), out=transpose[y])
        transpose[y] *= scale

    cores.in_threads(fill, range(ny))
    return Dense(transpose.reshape(grid.count, -1))


def second_difference(n):
    diagonal = np.full(n, 2.0)
    diagonal[[0, -1]] = 3  # the boundary is half a cell away
    return scipy.sparse.diags([-1, diagonal, -1], [-1, 0, 1], (n, n))


def drops(potential, y, across):
    """For the cells of row y, the drop over each face times the root of ∂conductance/∂ln K.

    That derivative is half the conductance of an inner face, and twice it on the boundary,
    which a mirror cell of opposite sign gives.
    """
    row = potential[y]
    wide = np.vstack([-row[:1], row, -row[-1:]])
    below = potential[y - 1] if y > 0 else -row
    above = potential[y + 1] if y + 1 < len(potential) else -row
    faces = row[:, None] - np.stack([wide[:-2], wide[2:], below, above], axis=1)
    return faces * np.sqrt(np.repeat(across, 2) / 2)[:, None]


def interpolation(grid, sites):
    at = np.clip(sites / grid.width - 0.5, 0, grid.cells - 1)
    low = np.minimum(at.astype(int), grid.cells - 2)
    corners = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])
    weights = np.prod(1 - abs((at - low)[:, None] - corners), axis=2)
    cells = (low[:, None] + corners) @ [1, grid.cells[0]]
    return scipy.sparse.csr_matrix((weights.ravel(), cells.ravel(), 4 * np.arange(len(sites) + 1)), (len(sites), grid.count))

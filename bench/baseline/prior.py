"""A 2-D grid, and its covariance by circulant embedding."""
import dataclasses

import numpy as np
import scipy.fft

MATERN = {
    0.5: lambda z: np.exp(-z),
    1.5: lambda z: (1 + z) * np.exp(-z),
    2.5: lambda z: (1 + z + z * z / 3) * np.exp(-z),
}


@dataclasses.dataclass
class Grid:
    size: np.ndarray
    cells: np.ndarray

    @property
    def width(self):
        return self.size / self.cells

    @property
    def count(self):
        return int(self.cells.prod())

    def centres(self):
        x, y = np.meshgrid(*((np.arange(n) + 0.5) * h for n, h in zip(self.cells, self.width)))
        return np.column_stack([x.ravel(), y.ravel()])


class Covariance:
    def __init__(self, grid, prior):
        self.nx, self.ny = grid.cells
        self.px, self.py = (scipy.fft.next_fast_len(2 * int(n) - 1, real=True) for n in grid.cells)
        self.variance = float(prior["variance"])
        nu = {"exponential": 0.5, "matern": prior.get("nu")}[prior["kernel"]]
        step = grid.width / np.array(prior["length"], float)
        x, y = (np.minimum(np.arange(n), n - np.arange(n)) * h for n, h in zip((self.px, self.py), step))
        kernel = self.variance * MATERN[nu](np.sqrt(2 * nu) * np.hypot(x[None, :], y[:, None]))
        self.spectrum = np.ascontiguousarray(scipy.fft.rfft2(kernel, workers=-1).real)

    def apply(self, rows):
        """Γ times each row. The rows of padding skip the transforms along x."""
        waves = scipy.fft.rfft(rows.reshape(-1, self.ny, self.nx), self.px, axis=2)
        waves = scipy.fft.fft(waves, self.py, axis=1, overwrite_x=True)
        waves *= self.spectrum
        waves = scipy.fft.ifft(waves, axis=1, overwrite_x=True)[:, : self.ny]
        return scipy.fft.irfft(waves, self.px, axis=2, overwrite_x=True)[:, :, : self.nx].reshape(rows.shape)

    def batches(self, count):
        """Slices of count vectors: one at a time on a large grid, and a cacheful on a small one."""
        size = max(1, 2**17 // (self.px * self.py))
        return [slice(i, min(i + size, count)) for i in range(0, count, size)]

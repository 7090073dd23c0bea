"""Sum a smooth function over a long run of whole numbers, from a few of its values.

A panel is such a run. Its points and weights are Gauss's rule for a sum, which is exact
for polynomials of degree under ``2 * POINTS``. The polynomials that are orthogonal on
the run are Gram's. A panel of just ``POINTS`` numbers takes each of them as it is.
"""

import numpy as np
from numpy.typing import NDArray

from ..._checks import Floats

# A choice: more points allow wider panels, but a running sum costs their square.
POINTS = 24


class Panels:
    """Runs that follow one another from 0, one for each unit that ``effort`` gains.

    ``effort`` increases along ``grid``, and the runs end just past the grid's end.
    """

    def __init__(self, grid: Floats, effort: Floats) -> None:
        edges = [0.0, float(POINTS)]
        while (start := edges[-1]) < grid[-1]:
            stop = np.interp(np.interp(start, grid, effort) + 1, effort, grid)
            size = float(np.ceil(stop - start))
            # Between fewer numbers than this, the polynomials swing wildly.
            edges.append(start + (size if size >= 2 * POINTS else POINTS))
            if stop == grid[-1] and size >= 2 * POINTS:
                break
        self.starts, self._sizes = np.array(edges[:-1]), np.diff(edges)
        self._plain = self._sizes == POINTS

        # Golub and Welsch: the points are the eigenvalues of the recurrence's matrix.
        # Gram's polynomials on N numbers, scaled to (-1, 1), have these links.
        k = np.arange(1, POINTS)
        self._links = k * np.sqrt(
            (1 - (k / self._sizes[:, None]) ** 2) / (4 * k**2 - 1)
        )
        matrices = np.zeros((len(self.starts), POINTS, POINTS))
        matrices[:, k, k - 1] = self._links
        roots, vectors = np.linalg.eigh(matrices)
        # From a function's values to its coefficients in Gram's polynomials.
        self._expand = vectors * vectors[:, :1]
        sizes = self._sizes[:, None]
        self._offsets = (sizes * (1 + roots) - 1) / 2
        self._offsets[self._plain] = np.arange(POINTS)
        self.points: Floats = self.starts[:, None] + self._offsets
        self.weights: Floats = sizes * self._expand[:, 0]
        self.weights[self._plain] = 1

    def __len__(self) -> int:
        return len(self.starts)

    def running(self) -> Floats:
        """For each panel, the matrix that sums from its start up to each point."""
        return self.below(np.arange(len(self)), self._offsets)

    def below(self, panels: NDArray[np.intp], offsets: Floats) -> Floats:
        """Weights that sum the first ``offsets[i, j]`` numbers of ``panels[i]``.

        Each polynomial's running sum is a multiple of its backward difference, and the
        difference has a recurrence of its own, which cancels no digits.
        """
        sizes, links = self._sizes[panels, None], self._links[panels].T[:, :, None]
        step = 2 / sizes
        x = (offsets + 0.5) * step - 1
        factor = -offsets * (1 - offsets / sizes) * 2
        sums = np.empty((*offsets.shape, POINTS))
        sums[..., 0] = offsets
        value, slope = np.ones_like(x), np.zeros_like(x)
        old_value = old_slope = slope
        for k in range(1, POINTS):
            back, on = links[k - 2] if k > 1 else 0, links[k - 1]
            slope, old_slope = (
                ((x - step) * slope + value - back * old_slope) / on,
                slope,
            )
            value, old_value = (x * value - back * old_value) / on, value
            sums[..., k] = factor * slope / (k * (k + 1))
        weights: Floats = sums @ self._expand[panels]
        plain = self._plain[panels]
        weights[plain] = np.arange(POINTS) < offsets[plain][..., None]
        return weights

"""The sums and integrals behind ``limits.correlation``."""

import math

import numpy as np
from scipy import special

from ..._checks import Floats
from .. import work
from . import shapes


def boxed(lags: Floats) -> Floats:
    """The correlation of Brownian motion that is reflected at -1 and 1."""
    modes = sum(
        32 / (np.pi * n) ** 4 * np.exp(-((np.pi * n) ** 2) * lags / 8)
        for n in range(1, 27, 2)
    )
    # A short lag needs many modes. Their sum is then this, to within exp(-2 / lag).
    short = np.minimum(lags, 0.05)
    early = 1 / 3 - short / 2 + short**1.5 * math.sqrt(2 / math.pi) / 3
    return np.where(lags < 0.05, early, modes)


def maxima(power: float, lags: Floats, force: bool) -> Floats:
    """The mean of (S(1) S(1 + lag))**power, for the running maximum S of B.

    At time 1, R = 2S - B is the length of a normal vector in three dimensions, and
    S = UR with U uniform. Later B climbs at most √lag |Z|. Put (R, |Z|) in polar
    coordinates: the radius integrates to a gamma function, and leaves U and an angle
    of density (4/π) cos². The maximum moves if U > 1 - √lag tan(angle).
    """
    work.refuse_if_large(
        f"{lags.size} lags",
        seconds=5e-4 * lags.size,
        nbytes=8 * lags.size,
        instead="Interpolate between fewer.",
        force=force,
    )
    nodes, weights = special.roots_sh_legendre(64)
    gains = np.zeros(lags.size)
    with work.progress(lags.size, "integrating") as bar:
        for i, root in enumerate(np.sqrt(lags.flat)):
            corner = math.atan2(1, root)
            for start, width in (0, corner), (corner, math.pi / 2 - corner):
                angle = start + width * nodes[:, None]
                r, climb = np.cos(angle), root * np.sin(angle)
                span = np.minimum(1, climb / r)
                before = (1 - span * nodes) * r
                after = 2 * before - r + climb
                gain = r**2 * span * before**power * (after**power - before**power)
                gains[i] += width * weights @ gain @ weights
            bar.update()
    radial = 2**power * math.gamma(2 + power)
    unmoved = math.exp(shapes._log_normal_moment(2 * power))
    return unmoved + 4 / math.pi * radial * gains.reshape(lags.shape)

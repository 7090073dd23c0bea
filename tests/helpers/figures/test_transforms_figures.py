"""The figures of chapter 6 show what they are given."""

import numpy as np
from numpy.testing import assert_allclose

from btrw_helpers.figures import transforms as figures


def test_corners_shows_the_largest_error_down_to_a_floor():
    nu = np.array([1 / 3, 1 / 2, 1])[:, None]
    errors = np.array([[1e-3, -1e-2, 0, 0], [0, 0, 1e-13, 0], [0, 0, 0, 1e-5]])
    upper, lower = figures.corners([-1, 0, 0.75], nu + errors, 100).axes
    assert upper.get_title("left") == "t = 10¹⁰⁰"
    assert_allclose(lower.lines[0].get_ydata(), [-2, -10, -5])
    assert len(lower.lines[1].get_xdata()) == 1


def test_the_opening_picture_holds_nearly_the_whole_law():
    chances, edges, _ = figures.trillion().axes[0].patches[0].get_data()
    assert 0.9999 < chances.sum() < 1
    mean = chances @ (edges[:-1] + 0.5) / chances.sum()
    assert abs(mean - 1.5e12 ** (1 / 3) - 0.5) < 0.01

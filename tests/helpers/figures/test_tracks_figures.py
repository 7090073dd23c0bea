"""Chapter 10's figures show what their captions say."""

import numpy as np

from btrw_helpers.figures import tracks
from btrw_helpers.tracks import BUFFALO, decisions, read

TIMES, EXACT = [10, 40, 160], np.array([0.31, 0.32])


def slopes(half):
    interval = np.array([EXACT, EXACT - half, EXACT + 2 * half])
    (ax,) = tracks.slopes(TIMES, interval, EXACT, -1, 500).axes
    return ax


def test_a_box_spans_its_interval_and_no_marker_can_hide_it():
    ax = slopes(1e-4)
    widest = max(line.get_markersize() for line in ax.lines) * ax.figure.dpi / 72
    for box, estimate, middle in zip(ax.patches, EXACT, (20, 80), strict=True):
        (left, low), (right, high) = box.get_bbox().get_points()
        assert np.allclose([low, high], [estimate - 1e-4, estimate + 2e-4], atol=1e-12)
        assert np.isclose(left * right, middle**2)
        assert box.get_window_extent().width > 3 * widest


def test_the_sample_does_not_move_the_axes():
    assert slopes(1e-4).axis() == slopes(0.2).axis()


def test_only_steps_from_the_frontier_are_decisions():
    # The first step is fair, and the last position has no step after it.
    (ax,) = tracks.decisions(np.array([0, 1, 2, 1, 0, -1, -2, -3, -2, -3])).axes
    marks = {line.get_label(): line.get_xydata().tolist() for line in ax.lines}
    assert marks["goes on"] == [[1, 1], [6, -2]]
    assert marks["turns back"] == [[2, 2], [7, -3]]


def test_the_likelihood_is_measured_from_its_peak():
    trials, heights = np.array([-2.0, -1, 0]), np.array([-13.0, -10, -11])
    truth, curve = tracks.likelihood(trials, heights, -0.5, 7).axes[0].lines
    assert curve.get_xydata().tolist() == [[-2, -3], [-1, 0], [0, -1]]
    assert set(truth.get_xdata()) == {-0.5}


def test_the_map_marks_the_decisions_that_the_test_counts():
    (buffalo,) = read(BUFFALO)
    y, on = decisions(buffalo)
    (ax,) = tracks.territory(buffalo).axes
    km = {line.get_label(): np.hypot(*line.get_xydata().T) for line in ax.lines}
    assert np.allclose(1000 * km["goes on"], y[on])
    assert np.allclose(1000 * km["turns back"], y[~on])


def test_the_likelihood_shows_a_track_grow_that_makes_no_new_decision():
    trials = np.array([-2.0, -1, 0])
    (ax,) = tracks.likelihood(trials, -(trials**2), -1, 7, 320).axes
    assert ax.get_title("left") == "7 decisions in 320 steps"

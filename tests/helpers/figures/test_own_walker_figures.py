"""Chapter 8's figures show what their captions say."""

import math
from itertools import product

import pytest

from btrw_helpers.figures import own_walker, tracks


def marked(ax, marker):
    (line,) = [line for line in ax.lines if line.get_marker() == marker]
    return {tuple(site) for site in line.get_xydata().tolist()}


@pytest.mark.parametrize("y", [1, 5, 12, 19])
def test_the_exits_are_the_sites_from_which_a_step_breaks_the_record(y):
    distances = (lambda a, b: max(abs(a), abs(b)), math.hypot)
    for ax, distance in zip(own_walker.exits(y).axes, distances, strict=True):
        exits = {
            (a, b)
            for a, b in product(range(-y, y + 1), repeat=2)
            if distance(a, b) <= y
            and max(distance(abs(a) + 1, b), distance(a, abs(b) + 1)) > y
        }
        guarded = {site for site in exits if distance(*site) == y}
        assert marked(ax, "s") == guarded
        assert marked(ax, "o") == exits - guarded


def test_the_exits_of_record_five_are_counted_as_by_hand():
    square, circle = own_walker.exits(5).axes
    assert square.get_title("center").endswith("40 guarded, 0 unguarded")
    # (5, 0) and (4, 3), and (4, 1) and (4, 2), with their mirror images.
    assert circle.get_title("center").endswith("12 guarded, 16 unguarded")


@pytest.mark.parametrize("name", ["rivals", "slopes", "two_averages"])
def test_the_figures_of_tracks_are_offered_here_too(name):
    assert getattr(own_walker, name) is getattr(tracks, name)

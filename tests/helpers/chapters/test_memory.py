"""What the pictures of chapters 7 and 9 claim to show, and the sum over two bells."""

import numpy as np
import pytest

from btrw_helpers import Walker, transforms
from btrw_helpers.figures import limits, memory


@pytest.mark.parametrize(
    ("reflections", "levels"), [(0, [1, -1, 1]), (1, [1, 3, 1]), (2, [1, 3, 5])]
)
def test_reflection_carries_each_first_touch_to_its_level(reflections, levels):
    *_, path, touches = limits.unfolding(reflections).axes[0].lines
    x, (times, heights) = path.get_ydata(), touches.get_data()
    assert set(np.diff(x)) == {-1, 1}
    assert (heights / heights[0]).tolist() == levels
    for start, time, height in zip([0, *times], times, heights, strict=False):
        assert start + np.argmax(x[start:] == height) == time


def test_two_waves_make_the_mean_later_position():
    _, stepped, first, third = (
        line.get_ydata() for line in memory.fading(50).axes[0].lines
    )
    # The fifth wave, and the zigzag of parity, are each about 0.02 high.
    assert stepped == pytest.approx(first + third, abs=0.05)
    assert abs(stepped - first).max() > 0.4


@pytest.mark.parametrize(("ratio", "share"), [(1 / 3, 2 / 3), (1, 1 / 2), (3, 1 / 3)])
def test_the_four_angles_hold_their_share_of_the_points(ratio, share):
    ax = memory.angles(ratio).axes[0]
    assert sum(w.theta2 - w.theta1 for w in ax.patches) == pytest.approx(360 * share)
    inside, outside = (len(line.get_xdata()) for line in ax.lines)
    error = np.sqrt(share * (1 - share) / (inside + outside))
    assert inside / (inside + outside) == pytest.approx(share, abs=4 * error)


def test_the_sum_over_two_bells_matches_the_markov_chain():
    walker, first, second, top = Walker(0.25), 0.5, 0.2, 30
    y = np.arange(1, top + 1)

    def waits(lam):
        z = np.exp(-lam)
        phi = np.array([transforms.lazy_pgf(j, z) for j in y])
        return np.append(z, walker.p(y) * z / (1 - walker.q(y) * z * phi))

    g, g2 = waits(first), waits(second)
    reached = np.append(1, np.cumprod(g)[:-1])
    formula = reached @ (second * (1 - g) - first * (1 - g2)) / (second - first)

    states = [(x, record) for record in range(top + 1) for x in range(record + 1)]
    index = {state: i for i, state in enumerate(states)}
    stay, leave = np.zeros((2, len(states), len(states)))
    for (x, record), i in index.items():
        if x < record:
            np.add.at(stay[i], [index[abs(x + s), record] for s in (-1, 1)], 0.5)
        elif record < top:
            p = walker.p(record) if record else 1
            leave[i, index[x + 1, record + 1]] = p
            stay[i, index[max(x - 1, 0), record]] = 1 - p
    z, w, one = np.exp(-first), np.exp(-second), np.eye(len(states))
    at_first_bell = (1 - z) * np.linalg.solve((one - z * (stay + leave)).T, one[0])
    # The first bell rings part of the way through a step, and the second may too.
    silent = first * (w - z) / ((first - second) * (1 - z))
    unbroken = (1 - w) * np.linalg.solve(one - w * stay, np.ones(len(states)))
    chain = at_first_bell @ (1 - silent + silent * stay @ unbroken)
    assert formula == pytest.approx(chain, abs=1e-9)


def test_the_figures_of_two_times_are_in_both_modules():
    assert limits.forgetting is memory.forgetting
    assert limits.remembering is memory.remembering


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: limits.unfolding(3), "reflections must"),
        (lambda: limits.unfolding(0.5), "reflections must"),
        (lambda: memory.fading(-1), "lag must"),
        (lambda: memory.angles(-1), "ratio must"),
        (lambda: memory.homecomings("bold"), "gamma must"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()

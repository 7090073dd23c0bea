"""Promise 2: what was stored with a release opens whole."""

import dataclasses
import pickle
import zipfile
from pathlib import Path

import numpy as np

import btrw_helpers
from btrw_helpers import explorer, simulation


def test_a_pickled_result_equals_the_same_call_today(old_pickle):
    call, then = pickle.loads(old_pickle)
    names = {name: getattr(btrw_helpers, name) for name in btrw_helpers.__all__}
    now = eval(call, names | vars(explorer))
    assert type(then) is type(now) and repr(then) == repr(now)
    if hasattr(now, "cdf"):
        points = [0.1, 0.5, 1, 2]
        assert then.mean() == now.mean()
        np.testing.assert_allclose(then.cdf(points), now.cdf(points))
    elif dataclasses.is_dataclass(now):
        for field in dataclasses.fields(now):
            old, new = getattr(then, field.name), getattr(now, field.name)
            assert old == new if field.name == "walker" else np.allclose(old, new)
    elif hasattr(now, "coarse"):
        assert (then.fine, then.value, then.stills) == (now.fine, now.value, ())
    else:
        assert then == now and then.p(3) == now.p(3)


def test_a_pickled_track_and_its_test_keep_their_numbers():
    """The test itself has since been corrected, so it is not run again."""
    with zipfile.ZipFile(Path(__file__).with_name("release-1.2.0.zip")) as release:
        (track,), result, p_value = pickle.loads(release.read("tracks.pickle"))
    path = simulation.paths(btrw_helpers.Walker(0), 299, rng=1).x[0]
    assert track.positions[:, 0].tolist() == path.tolist()
    assert "fixes: 300" in repr(track)
    assert (result.trials, result.p_value) == (50, p_value)
    assert "22 went outward" in repr(result)

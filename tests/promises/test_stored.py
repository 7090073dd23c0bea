"""Promise 2: what was stored with a release opens whole."""

import dataclasses
import pickle

import numpy as np

import btrw_helpers
from btrw_helpers import explorer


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

"""Real tracks (chapter 10): is this animal different at its record?

:func:`read` takes tracks from a file, and :func:`record_test` asks that question of
them. :func:`estimate_gamma` reads the rule of a walker who is known to be ours.

>>> (buffalo,) = read(BUFFALO)
>>> buffalo
Track('2005', fixes: 10,297, dimensions: 2, gaps: 539, rows left out: 0)
>>> record_test([buffalo], rng=1).trials
76
"""

import reprlib
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from . import _checks
from ._checks import Floats, Integers, Seed
from ._engines.tracks import fixes, ranks, shifts, table
from ._table import Table

__all__ = ["RecordTest", "Track", "decisions", "estimate_gamma", "read", "record_test"]

#: The file of one water buffalo's hourly fixes, in metres, from Forrest et al. (2026).
#: Its licence lies beside it.
BUFFALO = Path(__file__).parent / "data" / "buffalo.csv"

# One missed fix doubles an interval, so a gap begins halfway to that.
_GAP = 1.5
_FEWEST_TRIALS = 10


@dataclass(frozen=True, repr=False, eq=False)
class Track(Table):
    """The fixes of one animal or particle, in order of time.

    ``pd.DataFrame(track)`` has a row for each fix.

    Attributes
    ----------
    name
        Its id in the table.
    times
        The time of each fix. Dates become seconds since 1970.
    positions
        A row for each fix, measured from home. Degrees become metres east and north.
    gaps
        For each step, whether it crosses a gap in the fixes.
    left_out
        How many of its rows were repeated, blank or flagged as outliers.
    """

    name: str
    times: Floats
    positions: Floats
    gaps: NDArray[np.bool_]
    left_out: int = 0

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """The columns ``id``, ``time``, ``x`` (``y``, ``z``) and ``after_gap``."""
        n = len(self.times)
        return {
            "id": np.full(n, self.name),
            "time": self.times,
            **dict(zip("xyz", self.positions.T, strict=False)),
            "after_gap": np.append(False, self.gaps)[:n],
        }

    def __repr__(self) -> str:
        n, d = self.positions.shape
        size = f"fixes: {n:,}, dimensions: {d}, gaps: {self.gaps.sum():,}"
        return f"Track({self.name!r}, {size}, rows left out: {self.left_out:,})"


def read(
    source: Any,
    *,
    home: Any = None,
    gap: float | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    drop_clashes: bool = False,
    force: bool = False,
    **columns: str | bool,
) -> list[Track]:
    """The tracks in a long table, which has a row for each fix, in order of name.

    It knows a Movebank export, trackpy's columns, TrackMate's table of spots, and
    ``id, time, x, y, z`` with one to three coordinates. Load any other format, such as
    GPX, into a DataFrame first. The rows may come in any order. Those that are
    repeated, blank or flagged as outliers are left out, and counted. Where the table
    can be read in two ways, a ``ValueError`` names the argument that settles it.

    Parameters
    ----------
    source
        The path of a text file such as a CSV, or a DataFrame, or a dict of columns.
    home
        A place in the table's coordinates, such as ``(longitude, latitude)``, or a
        dict with one for each id. By default, each track's first fix.
    gap
        A step that takes longer than this crosses a gap. It is in seconds if the
        times are dates. By default, 1.5 times the track's median interval.
    decimal
        ``"."`` or ``","``, if the numbers do not show which.
    dates
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, if the dates do not show which.
    encoding
        The file's encoding, such as ``"cp1250"``. By default it is Unicode, or else
        Windows-1252, with a warning if that guess could have changed an id.
    drop_clashes
        Leave out rows that put one track in two places at once, and do not stop.
    force
        Read a table of more than 500 MB or three million rows.
    **columns
        The heading of any of ``id``, ``time``, ``date`` (if it has its own column),
        and ``x``, ``y``, ``z`` for lengths or ``lon``, ``lat`` for degrees. If you
        name one coordinate, name all that you want. ``id=False`` means one track.

        An id that is in two values of the column ``study`` makes two tracks, such as
        ``"1 (Storks)"``. A track that changes its UTM ``zone`` is refused. Say
        ``study=False`` or ``zone=False`` to turn either off.

    Examples
    --------
    >>> rows = {"bird": "a a a a".split(), "t": [2, 0, 1, 9], "x": [7, 5, 6, 4]}
    >>> (track,) = read(rows, id="bird")
    >>> track.positions.ravel(), track.gaps
    (array([ 0.,  1.,  2., -1.]), array([False, False,  True]))
    """
    if gap is not None and gap != np.inf and _checks.real(gap, "gap") <= 0:
        raise ValueError(f"gap must be positive, got {gap}")
    rows, found = table.load(source, columns, encoding, force), []
    for name, times, positions, left_out in fixes.split(
        rows, home, decimal, dates, drop_clashes
    ):
        waits = np.diff(times)
        longest = gap or (_GAP * np.median(waits) if len(waits) else 0)
        found.append(Track(name, times, positions, waits > longest, left_out))
    return found


def decisions(tracks: Any, *, home: Any = None) -> tuple[Floats, NDArray[np.bool_]]:
    """The record at each step taken from it, and whether that step went outward.

    The record is the greatest distance from home so far. A step across a gap can set
    a record, but is no decision. Nor is a step from the record 0. The arguments are
    those of :func:`record_test`.

    Examples
    --------
    >>> decisions([[0, 1, 2, 1, 0, -1, -2, -3]])
    (array([1., 2., 2.]), array([ True, False,  True]))
    """
    records, outward = [], []
    for track in _as_tracks(tracks, home):
        squares = np.sum(track.positions**2, axis=1)
        at, out = shifts.at_record(squares)
        at &= ~track.gaps
        records.append(np.sqrt(squares[:-1][at]))
        outward.append(out[at])
    return np.concatenate(records), np.concatenate(outward)


def estimate_gamma(tracks: Any) -> tuple[float, float]:
    r"""The :math:`\gamma` at the peak of the likelihood (10.3), and its standard error.

    Each track must be a lattice walk, seen at every step from home: on a line, with
    steps of :math:`\pm 1`. Even then the answer assumes our model, untested.

    Examples
    --------
    At the record 2 he turns back twice and goes on once, so :math:`2^\gamma = 1/2`.

    >>> np.round(estimate_gamma([[0, 1, 2, 1, 2, 1, 2, 3]]), 3)
    array([-1.   ,  1.767])
    """
    tracks = _as_tracks(tracks, None)
    for track in tracks:
        x = track.positions
        on_lattice = x.shape[1] == 1 and np.allclose(abs(np.diff(x[:, 0])), 1)
        if not on_lattice or x[0].any() or track.gaps.any():
            raise ValueError(
                f"track {track.name} is not a lattice walk from home (on a line, with "
                "steps of ±1 and no gaps), so it has no γ. Use record_test."
            )
    y, on = decisions(tracks)
    logs, on = np.log(y[y > 1.5]), on[y > 1.5]  # At the record 1, p is 1/2 for any γ.
    if on.all() or not on.any():
        raise ValueError(
            "the likelihood has no peak until he has both gone on and turned back, at "
            "records beyond 1: use longer tracks"
        )
    best = optimize.brentq(lambda g: (on - special.expit(g * logs)) @ logs, -50, 50)
    p = special.expit(best * logs)  # the same as y**best / (1 + y**best)
    return best, float(1 / np.sqrt(p * (1 - p) @ logs**2))


@dataclass(frozen=True, eq=False, repr=False)
class RecordTest(Table):
    """What :func:`record_test` found. Print it, or call :meth:`plot`.

    ``pd.DataFrame(result)`` is one row, so that results can be joined into a table.

    Attributes
    ----------
    share
        The share of the steps from the record that went outward.
    trials
        The number of steps from the record.
    shifted
        The same share in each copy whose steps are shifted.
    usual
        The shares that would not be rejected at 5%, with so many trials. The range
        allows for both kinds of copy, and for their bias.
    p_value
        The chance of a share so extreme, on either side, with the same allowances.
    gaps
        The number of steps across gaps, none of which was a trial.
    undecided
        True if the share stands out among the shifted steps, but by no more than a
        home range or the copies' bias could explain. The test cannot judge such tracks.
    """

    share: float
    trials: int
    shifted: Floats
    usual: tuple[float, float]
    p_value: float
    gaps: int
    undecided: bool = False

    def to_dict(self) -> dict[str, NDArray[Any]]:
        """One row: all but ``shifted``, with ``usual`` as ``low`` and ``high``."""
        row = {
            "share": self.share,
            "trials": self.trials,
            "low": self.usual[0],
            "high": self.usual[1],
            "p_value": self.p_value,
            "gaps": self.gaps,
            "undecided": self.undecided,
        }
        return {name: np.array([value]) for name, value in row.items()}

    def _verdict(self) -> str:
        if self.p_value <= 0.05:
            often = "more" if self.share > np.mean(self.usual) else "less"
            return (
                f"at the 5% level, they go outward {often} often than in the copies. "
                "Memory of the record is one possible cause. So is a special start, "
                "or any change of habit along the track."
            )
        if self.undecided:
            return (
                "the test cannot judge these tracks. They differ from their copies, "
                "but a home range, or the way that copies are made, could do as much. "
                "Longer tracks may settle it, where more tracks may not."
            )
        return "at the 5% level, no evidence that the record is special."

    def __repr__(self) -> str:
        lines = [
            f"Of {self.trials:,} steps from the record, "
            f"{round(self.share * self.trials):,} went outward: {self.share:.3f}.",
            f"Usual range (95%), from {len(self.shifted):,} shifted copies: "
            f"{self.usual[0]:.3f} to {self.usual[1]:.3f}.",
            f"p = {self.p_value:.2g} (two-sided): {self._verdict()}",
        ]
        if self.trials < 100:
            lines.append("With so few steps, the evidence is thin either way.")
        if self.gaps:
            lines.append(f"Steps across gaps, not counted: {self.gaps:,}.")
        return "\n".join(textwrap.fill(line, 64) for line in lines)

    def plot(self, ax: Any = None) -> Any:
        """Draw the shares and their usual range, on new axes or on ``ax``."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots()[1]
        ax.hist(self.shifted, bins=20, color="0.7", label="shifted copies")
        ax.axvspan(*self.usual, color="0.92", zorder=0, label="usual range")
        ax.axvline(self.share, color="black", lw=2, label="observed")
        ax.set(xlabel="share of outward steps from the record", ylabel="copies")
        ax.legend(frameon=True)
        return ax


def record_test(
    tracks: Any, rng: Seed = None, *, copies: int = 399, home: Any = None
) -> RecordTest:
    """Do the steps from the record go outward more often, or less, than they should?

    Their share is ranked among those of two kinds of copy, each of which meets its
    records at other moments than the track does.

    - **Shifted steps** run from a random step to the last, and then from the first.
      They keep persistence and drift, but move a home range away from home.
    - **Shifted positions** do the same with the fixes, from one that is near the first.
      They leave a home range where it is.

    A high share must stand out among the first kind, and a low one among both. Every
    copy also gets a random error of about 0.4 outward decisions for each track. That
    stands for the bias of its join and its start, which pooling does not shrink. So
    many short tracks cannot show a small effect, and the verdict then says so.

    The null hypothesis is that the steps are stationary, or that the animal keeps to a
    fixed home range. The test is approximate: the project's ``docs/performance.md`` has
    its measured rates of error. A small p-value says that the true start is special,
    and not why: an animal that commutes and then forages gets one too. With fewer than
    10 steps from the record, it raises a ``ValueError``.

    Parameters
    ----------
    tracks
        What :func:`read` or ``simulation.paths`` gives, or a list of arrays of shape
        ``(n,)`` or ``(n, d)``, with a fix at every tick of a clock. A NaN marks a
        missed fix.
    rng
        A seed or a generator.
    copies
        How many to make of each kind. The p-value is at least ``2 / (copies + 1)``.
    home
        The home of arrays. By default, the first fix of each.
    """
    tracks, rng = _as_tracks(tracks, home), _checks.generator(rng)
    # With fewer copies, nothing could be rejected at 5%.
    copies = _checks.whole(copies, "copies", minimum=39)
    _, on = decisions(tracks)
    gaps = sum(int(track.gaps.sum()) for track in tracks)
    if len(on) < _FEWEST_TRIALS:
        raise ValueError(
            f"too few visits to the record: the test needs {_FEWEST_TRIALS} steps from "
            f"it, and these tracks have {len(on)}. Use more tracks, or longer ones."
            + (f" Steps across gaps, not counted: {gaps:,}." if gaps else "")
        )
    share, trials = float(on.mean()), len(on)
    moving = [(track.positions, track.gaps) for track in tracks if len(track.gaps)]
    steps = shifts.shares(moving, shifts.of_steps, copies, rng)
    positions = shifts.shares(moving, shifts.of_positions, copies, rng)

    def allowing_for_bias(shares: Floats, counts: Integers) -> ranks.Rank:
        blurred = ranks.blurred(shares, counts, len(moving), rng)
        return ranks.rank(share, trials, blurred, counts)

    usual, p = ranks.judge(allowing_for_bias(*steps), allowing_for_bias(*positions))
    plain = ranks.rank(share, trials, *steps)
    undecided = 2 * min(plain.below, plain.above) <= 0.05 < p
    return RecordTest(share, trials, steps[0], usual, p, gaps, undecided)


@runtime_checkable
class _Walks(Protocol):
    """What ``simulation`` gives. To import its class would load the compiler."""

    times: Integers
    x: Integers


def _as_tracks(tracks: Any, home: Any) -> list[Track]:
    if isinstance(tracks, Track):
        tracks = [tracks]
    if isinstance(tracks, _Walks):
        paths = enumerate(_whole_paths(tracks))
        tracks, home = [_as_track(x, str(i), home) for i, x in paths], None
    if not isinstance(tracks, list | tuple | np.ndarray) or not np.iterable(tracks):
        raise TypeError(
            "tracks must be a list of tracks or of arrays; for a file or a table, call "
            f"read first. Got {reprlib.repr(tracks)}"
        )
    if not len(tracks):
        raise ValueError("tracks is empty")
    small = (not isinstance(row, Track) and np.size(row) <= 3 for row in tracks)
    if len(tracks) > 1 and all(small):
        tracks = [tracks]  # These are the fixes of one track.
    return [_as_track(track, str(i), home) for i, track in enumerate(tracks)]


def _whole_paths(walks: _Walks) -> Integers:
    if not np.array_equal(walks.times, np.arange(len(walks.times))):
        raise ValueError(
            "these walks hold only some times, as simulation.sample gives them, so the "
            "steps from the record cannot be found. Use simulation.paths."
        )
    return walks.x


def _as_track(track: Any, name: str, home: Any) -> Track:
    if isinstance(track, Track):
        if home is not None:
            raise ValueError("these tracks have a home already: give yours to read")
        return track
    x = _checks._numeric(track, f"track {name}").astype(float)
    x = x[:, None] if x.ndim == 1 else x
    if x.ndim != 2 or not 1 <= x.shape[1] <= 3:
        raise ValueError(
            f"track {name} must have a row for each fix and at most three columns, "
            f"got shape {x.shape}"
        )
    seen = np.flatnonzero(~np.isnan(x).any(axis=1))
    x = _checks.reals(x[seen], f"track {name}")
    origin = x[:1] if home is None else fixes.point(home, x.shape[1])
    return Track(name, seen.astype(float), x - origin, np.diff(seen) > 1)

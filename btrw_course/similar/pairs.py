"""Compare every answer with every other, and choose the pairs to list."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist

from .passages import Passages
from .work import Answer, Slot, Work

__all__ = ["Pair", "find_pairs", "shared_spans"]

# Two answers are alike if they share a third of the shorter, and more than 30 passages.
# Anyone might write those 30, so only the passages beyond them count.
_SHARE, _BY_CHANCE = 1 / 3, 30
# A pair is listed if its alike answers have this many that count, as weighed below.
_ENOUGH = 50
# People choose words more freely than code.
_PROSE_WEIGHT = 2
# A passage is common if more than this share of the class has it, and more than so
# many students. It still counts for half, or much-copied work would be missed.
_COMMON_SHARE, _COMMON_FEWEST, _COMMON_WEIGHT = 0.05, 4, 0.5
# A thousand copies of one notebook would make half a million pairs.
_MAX_PARTNERS = 20


@dataclass(frozen=True)
class Pair:
    """Two notebooks that are alike, by their indices. The model answer's is 0."""

    student: int
    other: int
    shares: dict[Slot, float]
    shared: float  # Over all of those answers.
    weight: float
    has_markers: bool


def find_pairs(works: list[Work]) -> list[Pair]:
    """The pairs to list, strongest first. The model answer must come first."""
    weight = np.zeros((len(works), len(works)))
    alike, counts, sizes = {}, {}, {}
    marked = np.zeros(weight.shape, bool)
    for slot in dict.fromkeys(slot for work in works for slot in work):
        own = [work[slot].passages if slot in work else {} for work in works]
        lengths = np.array([len(passages) for passages in own])
        sizes[slot] = np.minimum.outer(lengths, lengths)
        counts[slot], worth = _compare(own)
        beyond = counts[slot] - _BY_CHANCE
        alike[slot] = (beyond > 0) & (counts[slot] >= _SHARE * sizes[slot])
        if not slot.is_code:
            worth *= _PROSE_WEIGHT
        weight += np.where(alike[slot], beyond * worth, 0)
        if slot in works[0]:
            pasted = [slot in work and bool(work[slot].markers) for work in works]
            alike[slot][0] |= pasted
            marked[0] |= pasted
    pairs = []
    listed = ((weight >= _ENOUGH) & _among_strongest(weight)) | marked
    for i, j in np.argwhere(np.triu(listed, 1)).tolist():
        found = {s: (counts[s][i, j], sizes[s][i, j]) for s in alike if alike[s][i, j]}
        shares = {slot: _share(*both) for slot, both in found.items()}
        shared = _share(*map(sum, zip(*found.values(), strict=True)))
        student, other = (i, j) if i else (j, i)
        pairs.append(Pair(student, other, shares, shared, weight[i, j], marked[i, j]))
    return sorted(pairs, key=lambda pair: (not pair.has_markers, -pair.weight))


def _among_strongest(weight: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which pairs are with the model answer, or among either student's strongest."""
    strongest = np.argsort(-weight, axis=1, kind="stable")[:, : _MAX_PARTNERS + 1]
    kept = np.zeros(weight.shape, bool)
    np.put_along_axis(kept, strongest, True, axis=1)
    kept[0] = True
    return kept | kept.T


def _share(count: int, size: int) -> float:
    # An answer with no passage of its own is listed only for its markers.
    return count / size if size else 0


def _compare(answers: list[Passages]) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """How many passages each two have in the same order; and their mean weight."""
    holders = Counter(passage for own in answers for passage in own)
    # Most passages are one student's alone, and need not be compared.
    numbers = {p: i for i, p in enumerate(p for p in holders if holders[p] > 1)}
    most = max(_COMMON_SHARE * len(answers), _COMMON_FEWEST)
    every = [[numbers[p] for p in own if p in numbers] for own in answers]
    rare = [[numbers[p] for p in own if 1 < holders[p] <= most] for own in answers]
    count, rare_count = (
        cdist(lists, lists, scorer=LCSseq.similarity, dtype=np.int32)
        for lists in (every, rare)
    )
    weighed = rare_count + _COMMON_WEIGHT * (count - rare_count)
    return count, weighed / np.maximum(count, 1)


def shared_spans(one: Answer, other: Answer) -> list[list[tuple[int, int]]]:
    """Where, in each of the two texts, the passages that were counted stand."""
    spans = [list(answer.passages.values()) for answer in (one, other)]
    blocks = LCSseq.editops(list(one.passages), list(other.passages))
    found: list[list[tuple[int, int]]] = [[], []]
    for block in blocks.as_matching_blocks():
        found[0] += chain(*spans[0][block.a : block.a + block.size])
        found[1] += chain(*spans[1][block.b : block.b + block.size])
    return found

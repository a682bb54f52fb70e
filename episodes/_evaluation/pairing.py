"""Largest one-to-one matchings between true and found boundaries.

True boundary i may pair with the found boundaries from `first[i]` up to, not including,
`stop[i]`. Both arrays are non-decreasing, so some best matching has no two pairs that cross.
"""

from itertools import pairwise

import numpy as np

from episodes._arrays import Ints


def earliest_partners(first: Ints, stop: Ints) -> Ints:
    """The found boundaries in a largest matching: each true one takes the first that is free."""
    reachable = first < stop
    partners, free = [], 0
    for low, high in zip(first[reachable].tolist(), stop[reachable].tolist(), strict=True):
        if free < low:
            free = low
        if free < high:
            partners.append(free)
            free += 1
    return np.array(partners, dtype=np.int64)


def nearest_pairs(true: Ints, found: Ints, first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Indices into `true` and `found` of the largest matching with the least total distance."""
    reachable = np.flatnonzero(first < stop)
    if not len(reachable):
        return reachable, reachable
    first, stop = first[reachable], stop[reachable]
    # True boundaries that compete for no found one are settled apart, and most stand alone.
    cuts = np.r_[0, np.flatnonzero(first[1:] >= stop[:-1]) + 1, len(first)]
    if len(cuts) > len(first) and np.all(stop - first == 1):
        return reachable, first
    rows = list(zip(true[reachable].tolist(), first.tolist(), stop.tolist(), strict=True))
    places = found.tolist()
    pairs = np.array(
        [
            (start + row, partner)
            for start, end in pairwise(cuts.tolist())
            for row, partner in _align(rows[start:end], places)
        ]
    )
    return reachable[pairs[:, 0]], pairs[:, 1]


_Chain = tuple[int, int, "_Chain"] | None
"""The last pair of a matching, and the pairs before it."""


def _align(rows: list[tuple[int, int, int]], places: list[int]) -> list[tuple[int, int]]:
    """Dynamic programming over true boundaries, each given as its place, `first` and `stop`."""
    # best[j] is the best matching among found boundaries before j: pairs, minus distance, chain.
    reach = rows[0][1]
    best: dict[int, tuple[int, int, _Chain]] = {reach: (0, 0, None)}
    for row, (place, first, stop) in enumerate(rows):
        updated = {first: best[min(first, reach)]}
        for j in range(first, stop):
            count, closeness, chain = best[min(j, reach)]
            paired = (count + 1, closeness - abs(place - places[j]), (row, j, chain))
            options = (best[min(j + 1, reach)], updated[j], paired)
            updated[j + 1] = max(options, key=lambda option: option[:2])
        best, reach = updated, stop
    pairs, chain = [], best[reach][2]
    while chain:
        row, j, chain = chain
        pairs.append((row, j))
    return pairs[::-1]

"""Quantising a measurement into a few levels, between which noise does not flicker."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._timeline.values import run_starts

_SAMPLE = 20_000
_ROUNDS = 50
_TAIL = 0.001
_CLEAR = 4
"""Deviations of the noise by which levels must differ, and a value must pass an edge."""

_HALFWAY = 0.5 + 1e-6
"""Off centre, or rounding would decide on which side of an edge evenly spaced values fall."""


@dataclass(frozen=True, eq=False)
class Levels:
    """A value changes level once it has passed one of the `edges` by that edge's margin."""

    edges: Floats
    margins: Floats

    def __post_init__(self) -> None:
        if self.edges.ndim != 1 or self.edges.shape != self.margins.shape:
            raise ValueError("each edge of a level has one margin")

    def __len__(self) -> int:
        return len(self.edges) + 1

    def of(self, values: Array) -> Ints:
        """The level of each value. Infinities are in the outer levels; there must be no NaN."""
        limits = np.column_stack([self.edges - self.margins, self.edges + self.margins]).ravel()
        zones = np.searchsorted(limits, values)
        starts = run_starts(zones)
        visited = zones[starts]
        # An odd zone is the band round an edge. There a value stays on the side that it came from.
        came_from_above = np.append(False, visited[:-1] > visited[1:])
        levels = (visited + came_from_above) // 2
        levels[:1] = np.searchsorted(self.edges, values[:1])
        return np.repeat(levels, np.diff(starts, append=len(values)))

    def describe(self, level: int) -> str:
        if not len(self.edges):
            return "steady"
        edges = _distinct_texts(self.edges)
        if level == 0:
            return f"below {edges[0]}"
        if level == len(edges):
            return f"above {edges[-1]}"
        return f"{edges[level - 1]} to {edges[level]}"


def learn_levels(series: Sequence[Array], most: int) -> Levels:
    """Levels round the values that a channel dwells on; fewer where only noise would part them."""
    finite = [values[np.isfinite(values)].astype(np.float64) for values in series]
    pooled = np.concatenate(finite)
    if not len(pooled):
        return Levels(np.empty(0), np.empty(0))
    # In this unit nothing below can overflow, and ties break alike for a channel and its negative.
    rises_first = pooled[np.argmax(pooled != pooled[0])] >= pooled[0]
    unit = (float(np.abs(pooled).max()) or 1.0) * (1 if rises_first else -1)
    sample = _without_tails(np.sort(pooled / unit))
    middle = sample[len(sample) // 2]
    noise = _noise([values / unit for values in finite])
    for count in range(most, 0, -1):
        centres = _centres(sample - middle, count)
        spacing = np.diff(centres)
        if np.all(spacing > _CLEAR * noise):
            break
    edges = (centres[:-1] + _HALFWAY * spacing + middle) * unit
    margins = np.clip(_CLEAR * noise, 0.2001 * spacing, 0.4501 * spacing) * abs(unit)
    return Levels(np.sort(edges), margins[np.argsort(edges)])


def _without_tails(ordered: Floats) -> Floats:
    """A bounded sample, in which a few wild values cannot claim a level."""
    sample = ordered[:: len(ordered) // _SAMPLE + 1]
    tail = int(_TAIL * len(sample))
    low, high = sample[tail], sample[-1 - tail]
    return sample.clip(low, high) if low < high else ordered


def _noise(series: Sequence[Floats]) -> float:
    """The deviation of white noise with the same median second difference."""
    bends = np.abs(np.concatenate([np.diff(values, 2) for values in series]))
    return float(np.median(bends)) / (0.6745 * 6**0.5) if len(bends) else 0.0


def _centres(ordered: Floats, count: int) -> Floats:
    """One-dimensional k-means: the better of a start by rank and a start by distance."""
    distinct = ordered[run_starts(ordered)]
    if len(distinct) <= count:
        return distinct
    shares = (np.arange(count) + 0.5) / count
    sums = np.append(0, np.cumsum(ordered))
    starts = np.quantile(distinct, shares), distinct[0] + shares * np.ptp(distinct)
    fits = [_settle(ordered, sums, centres) for centres in starts]
    return fits[fits[1][1] > fits[0][1] * (1 + 1e-6)][0]


def _settle(ordered: Floats, sums: Floats, centres: Floats) -> tuple[Floats, float]:
    """Lloyd's rounds, and the sum of squares that the centres account for."""
    for _ in range(_ROUNDS):
        edges = centres[:-1] + _HALFWAY * np.diff(centres)
        cuts = np.unique([0, *np.searchsorted(ordered, edges), len(ordered)])
        sizes = np.diff(cuts)
        previous, centres = centres, np.diff(sums[cuts]) / sizes
        if np.array_equal(previous, centres):
            break
    return centres, float(sizes @ (centres - sums[-1] / len(ordered)) ** 2)


def _distinct_texts(numbers: Floats) -> list[str]:
    """With as few digits as tell them apart."""
    for digits in range(3, 18):
        texts = [f"{float(f'{number:.{digits}g}'):.{max(digits, 6)}g}" for number in numbers]
        if len(set(texts)) == len(texts):
            break
    return texts

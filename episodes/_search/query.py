"""How much each of the example's features counts, and a stretch's distance from the example.

A feature counts by how far random stretches are from the example in it, as a rare word counts for
more in text retrieval. Distances saturate, so that no single channel can veto a match.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Bools, Floats, summing_kernel
from episodes._search.descriptor import EDGES, INSIDE, MARGINS, SHAPE, TILES, WHOLE
from episodes._search.example import Example

_HALFWAY = 4.0
"""The difference, in a feature's standard deviations, at which its distance is one half."""
_MIN_DEVIATION = 1e-3
_MIN_RARITY = 0.02
_POWER = 2
_SHARES = ((INSIDE, 1.0), (MARGINS, 0.5), (WHOLE, 0.25), (EDGES, 0.3), (SHAPE, 0.3))
"""How much each kind of row of a descriptor counts."""
_CONTRAST = 0.15
"""What it costs a stretch to be no different from its surroundings, if the example is."""


@dataclass(frozen=True, eq=False)
class Query:
    """`scales` and `weights` have the shape of the example's features.

    The weights make the mean distance of random stretches 1, and `shares` are what each signal
    adds to that.
    """

    example: Example
    scales: Floats
    weights: Floats
    shares: Floats

    @classmethod
    def of(cls, example: Example, backgrounds: Sequence[Floats]) -> "Query":
        background = np.concatenate(backgrounds)
        deviations = np.nanstd(background, axis=0)
        deviations[TILES] = deviations[INSIDE].mean(axis=0)
        scales = _HALFWAY * (deviations + _MIN_DEVIATION)
        usual = np.nanmean(_saturated(background - example.features, scales), axis=0)
        weights = (usual + _MIN_RARITY) ** _POWER
        for rows, share in _SHARES:
            weights[rows] *= share / ((weights * usual)[rows].sum() + 1e-12)
        weights /= sum(share for _, share in _SHARES)
        return cls(example, scales, weights, (weights * usual).sum(axis=(0, 1)))

    @property
    def channels(self) -> dict[str, float]:
        """Each channel's share, the largest first."""
        shares: Counter[str] = Counter()
        for signal, share in zip(self.example.signals, self.shares.tolist(), strict=True):
            shares[signal.channel] += share
        return dict(shares.most_common())

    def on(self, signals: Bools) -> "Query":
        """For a log that has only these signals."""
        return replace(
            self, weights=self.weights * signals / np.float32(self.shares[signals].sum())
        )

    def distances(self, descriptors: Floats) -> Floats:
        """For each descriptor: 0 for a copy of the example, and about 1 for a random stretch."""
        rows = descriptors.reshape(len(descriptors), -1)
        flat = (each.reshape(1, -1) for each in (self.example.features, self.scales, self.weights))
        own = self._contrast(self.example.features[None])
        lack = np.clip(1 - self._contrast(descriptors) / (own + 1e-9), 0, 1).mean(axis=1)
        return sliding_distances(np.ascontiguousarray(rows), *flat, 1) * (1 + _CONTRAST * lack)

    def _contrast(self, descriptors: Floats) -> Floats:
        """How unlike each stretch is to what comes before it and after it: shape (stretches, 2)."""
        differences = descriptors[:, MARGINS] - descriptors[:, WHOLE, None]
        weighted = _saturated(differences, self.scales[INSIDE][0]) * self.weights[WHOLE]
        return weighted.sum(axis=(2, 3))


def _saturated(differences: Floats, scales: Floats) -> Floats:
    return np.abs(differences) / (np.abs(differences) + scales)


@summing_kernel
def sliding_distances(
    windows: Floats, wanted: Floats, scales: Floats, weights: Floats, hop: int
) -> Floats:
    """For each i, the distance of `windows[i], windows[i + hop], ...` from the rows of `wanted`."""
    distances = np.zeros(max(len(windows) - (len(wanted) - 1) * hop, 0))
    for i in range(len(distances)):
        for row in range(len(wanted)):
            window, total = windows[i + row * hop], np.float32(0)
            for f in range(len(window)):
                difference = abs(window[f] - wanted[row, f])
                total += weights[row, f] * np.divide(difference, difference + scales[row, f])
            distances[i] += total
    return distances

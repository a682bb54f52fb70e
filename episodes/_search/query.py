"""How much each of the example's features counts, and a stretch's distance from the example.

A feature counts by how far random stretches are from the example in it, as a rare word counts for
more in text retrieval, and by how little of its channel is noise. Distances saturate, so that no
single channel can veto a match.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Bools, Floats, summing_kernel
from episodes._search.descriptor import (
    EDGES,
    INSIDE,
    LEVEL,
    MARGINS,
    PARTS,
    ROUGHNESS,
    SHAPE,
    SLOPE,
    TILES,
    WHOLE,
)
from episodes._search.example import Example

_HALFWAY = 4.0
"""The difference, in a feature's standard deviations, at which its distance is one half."""
_MIN_DEVIATION = 1e-3
"""In ranges of the channel, so that a feature that never varies has a scale."""
_MIN_USUAL = 1e-4
_MIN_CHANGE = 0.003
_MIN_RARITY = 0.02
"""Added to a feature's usual distance, whose square is its weight."""
_NOISE_MARGIN = 1.3
"""Levels must vary this many times as much as white noise would make them, to count at all."""
_STEADY_ROUGHNESS = 0.7
"""The roughness of white noise varies by less than this over the root of a window's steps."""
_MIN_RELIABILITY = 0.02
_UNKNOWN = 0.5
"""How far the distance of a signal that a log lacks is taken to be a random stretch's."""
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
    lacking: float = 0.0
    """The share of the signals that the log at hand lacks."""

    @classmethod
    def of(cls, example: Example, backgrounds: Sequence[Floats]) -> "Query":
        background = np.concatenate(backgrounds)
        deviations = np.nanstd(background, axis=0)
        deviations[TILES] = deviations[INSIDE].mean(axis=0)
        scales = _HALFWAY * (deviations + _own_noise(example) + _MIN_DEVIATION)
        usual = np.nanmean(_saturated(background - example.features, scales), axis=0) + _MIN_USUAL
        weights = (usual + _MIN_RARITY) ** 2 * _reliability(background, example.steps)
        weights[: WHOLE + 1] *= _mobility(background, scales[INSIDE][0])
        for rows, share in _SHARES:
            weights[rows] *= share / (weights * usual)[rows].sum()
        for rows in (MARGINS, EDGES):
            weights[rows] *= np.array(example.has_margins)[:, None, None]
        weights /= (weights * usual).sum()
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
        share = float(self.shares[signals].sum())
        return replace(self, weights=self.weights * signals / share, lacking=max(1 - share, 0))

    def distances(self, descriptors: Floats) -> Floats:
        """For each descriptor: 0 for a copy of the example, and about 1 for a random stretch."""
        rows = descriptors.reshape(len(descriptors), -1)
        tables = (self.example.features, self.scales, self.weights)
        wanted, scales, weights = (table.reshape(1, -1) for table in tables)
        distances = sliding_distances(np.ascontiguousarray(rows), wanted, scales, weights, 1)
        own = self._contrast(self.example.features[None]) * self.example.has_margins
        short = np.maximum(own - self._contrast(descriptors), 0) / (own + _MIN_USUAL)
        distances *= 1 + _CONTRAST * short.mean(axis=1)
        return distances + _UNKNOWN * self.lacking * (1 - distances)

    def _contrast(self, descriptors: Floats) -> Floats:
        """How unlike each stretch is to what comes before it and after it: shape (stretches, 2)."""
        differences = descriptors[:, MARGINS] - descriptors[:, WHOLE, None]
        weighted = _saturated(differences, self.scales[INSIDE][0]) * self.weights[WHOLE]
        return weighted.sum(axis=(2, 3))


def _standard_error(roughness: Floats, steps: float) -> Floats:
    """Of the mean of white noise, whose mean absolute change is 2 / sqrt(pi) deviations."""
    return roughness**2 * math.sqrt(math.pi / 4 / max(steps, 1))


def _own_noise(example: Example) -> Floats:
    """By how much the example's levels and slopes would differ if only its noise did."""
    error = _standard_error(example.features[WHOLE, ROUGHNESS], example.steps / PARTS)
    noise = np.zeros_like(example.features)
    noise[:, LEVEL] = error
    noise[:, SLOPE] = noise[EDGES, LEVEL] = noise[SHAPE] = np.sqrt(error)
    return noise


def _mobility(background: Floats, scales: Floats) -> Floats:
    """By feature and signal, up to 1: how unlike nearby parts are, against any two parts.

    It is low for what differs between logs or drifts slowly, such as a battery's voltage.
    """
    before, after = background[:, 0], background[:, PARTS + 1]
    shuffled = np.random.default_rng(0).permutation(after)
    near, far = (
        np.ma.masked_invalid(_saturated(before - other, scales)).mean(axis=0).filled(0)
        for other in (after, shuffled)
    )
    return np.minimum((near + _MIN_CHANGE) / (far + _MIN_CHANGE), 1)


def _reliability(background: Floats, steps: int) -> Floats:
    """For each signal, from 0 to 1: how much more its parts differ than white noise's would.

    Either their levels or their roughness may do so; a burst of vibration changes only the latter.
    """
    levels, roughness = (background[:, INSIDE, feature] for feature in (LEVEL, ROUGHNESS))
    across, part = (0, 1), max(steps / PARTS, 1)
    noise = _standard_error(np.nanmedian(roughness, across), part) ** 2
    of_levels = 1 - _NOISE_MARGIN * noise / (np.nanvar(levels, across) + 1e-12)
    variation = np.nanstd(roughness, across) / (np.nanmean(roughness, across) + 1e-9)
    of_roughness = variation * part**0.5 - _STEADY_ROUGHNESS
    return np.maximum(of_levels, of_roughness).clip(_MIN_RELIABILITY, 1)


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

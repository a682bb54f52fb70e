"""An episode's profile: a vector whose Euclidean distances say how unlike two episodes are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import CHUNK_FRAMES, Chunk
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.features import Frames
from episodes._methods.auto.statistical.quantise import Quantiser

_MOMENTS = 0.35
"""The weight of the channels' mean levels and slopes, against that of the symbol frequencies."""
_MAX_DEVIATIONS = 4
_STEADY = 10
_MAX_EMPHASIS = 5
"""A level or slope counts more if it steps by over so many times its scatter in episodes."""


@dataclass(frozen=True, eq=False)
class Profiler:
    """A profile has the square root of each symbol's frequency, which gives Hellinger's distance,
    and then each channel's mean level and slope, which tell apart what one symbol lumps together.
    """

    quantiser: Quantiser
    weights: Floats
    """For each stream. They sum to 1."""
    centres: Floats
    spreads: Floats
    """Of the levels, and then the slopes, over all frames. Shape (2 * channels,)."""
    emphasis: Floats
    """A factor on each of those: above 1 where episodes are steady and yet far apart."""

    @classmethod
    def fit(
        cls, quantiser: Quantiser, weights: Floats, sample: Sequence[Frames], cuts: Sequence[Ints]
    ) -> "Profiler":
        """`cuts` are the boundaries in each part of the sample, as frames."""
        moments = np.concatenate([_moments(frames) for frames in sample], axis=1)
        spreads = moments.std(axis=1) + 1e-9
        firsts = np.cumsum([0, *(frames.means.shape[1] for frames in sample)])
        starts = np.concatenate([f + np.r_[0, c] for f, c in zip(firsts, cuts, strict=False)])
        separation = _separation(moments, np.unique(starts[starts < firsts[-1]]))
        emphasis = np.clip(separation / _STEADY, 1, _MAX_EMPHASIS).round(4)
        shares = weights / (weights.sum() + 1e-12)
        return cls(quantiser, shares, moments.mean(axis=1), spreads, emphasis)

    @property
    def channel_weights(self) -> Floats:
        return self.quantiser.by_channel(self.weights)

    @property
    def column_channels(self) -> Ints:
        """For each entry of a profile, its channel's index."""
        channels = np.arange(len(self.quantiser.scalers))
        return np.r_[
            np.repeat(self.quantiser.channel_rows, self.quantiser.sizes), channels, channels
        ]

    def profiles(self, log: Chunk, starts: Ints, stops: Ints) -> Floats:
        """A row for each stretch of steps. One that is shorter than a frame gets the nearest."""
        frame, columns = self.quantiser.frame, sum(self.quantiser.sizes)
        frames = -(-log.steps // frame)
        starts = np.minimum((starts + frame // 2) // frame, frames - 1)
        stops = np.clip((stops + frame // 2) // frame, starts + 1, frames)
        sums = np.zeros((len(starts), columns + len(self.centres)))
        for first in range(0, frames, CHUNK_FRAMES):
            within = np.flatnonzero((stops > first) & (starts < first + CHUNK_FRAMES))
            if not len(within):
                continue
            low, high = (np.clip(each[within] - first, 0, CHUNK_FRAMES) for each in (starts, stops))
            part = log.part(
                log.start + first * frame, log.start + (first + CHUNK_FRAMES) * frame
            ).frames(frame)
            counts = Counts.of(self.quantiser.apply(part)).before
            standard = ((_moments(part).T - self.centres) / self.spreads).clip(
                -_MAX_DEVIATIONS, _MAX_DEVIATIONS
            )
            totals = np.cumsum(np.r_[np.zeros_like(standard[:1]), standard], axis=0)
            sums[within] += np.c_[counts[high] - counts[low], totals[high] - totals[low]]
        means = sums / (stops - starts)[:, None]
        frequencies = np.sqrt(means[:, :columns] * np.repeat(self.weights, self.quantiser.sizes))
        # States have no order, so their mean says nothing.
        weights = np.tile(self.channel_weights * ~self.quantiser.discrete, 2)
        return np.c_[
            frequencies, _MOMENTS * np.sqrt(weights / 2) * self.emphasis * means[:, columns:]
        ]


def _moments(frames: Frames) -> Floats:
    return np.r_[frames.means, frames.slopes].clip(-100, 100)


def _separation(moments: Floats, starts: Ints) -> Floats:
    """For each row, the usual step between neighbouring episodes over the scatter within them.

    It is 4 for a steady drift.
    """
    if len(starts) < 2:
        return np.zeros(len(moments))
    sizes = np.diff(starts, append=moments.shape[1])
    means = np.add.reduceat(moments, starts, axis=1) / sizes
    scatter = np.abs(moments - np.repeat(means, sizes, axis=1)).mean(axis=1)
    return np.median(np.abs(np.diff(means, axis=1)), axis=1) / (scatter + 1e-6)

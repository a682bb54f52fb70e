"""The network's votes on a chunk of a log, a window at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import Chunk, sample_chunks
from episodes._methods.auto.pretrained.features import Norms, features_of, fit_norms
from episodes._methods.auto.pretrained.frames import Frames, frames_of
from episodes._methods.auto.pretrained.network import WEIGHTS, Embedding, pretrained, sigmoid
from episodes._methods.auto.statistical.quantise import discrete

_WINDOW = 320
_CONTEXT = 24
"""Frames that the network votes on at once, and those either side that it also sees."""
_RULED_OUT = (0.02, 0.05)
_AGAINST_REACH = 1
"""Range of the highest probability within so many frames, over which its vote against fades."""
_NORM_FRAMES = 8192
_MAX_VALUES = 1_000_000
"""Readings that are gathered into frames at once."""


@dataclass(frozen=True, eq=False)
class PretrainedVotes:
    probability: Floats
    """For each frame, that an episode begins with it."""
    by_channel: Floats
    """Shape (channels, frames): each channel's share in that."""
    frame: int

    @cached_property
    def summits(self) -> Ints:
        """The frames at which the probability peaks."""
        inner = self.probability[1:-1]
        return 1 + np.flatnonzero((inner > self.probability[:-2]) & (inner >= self.probability[2:]))

    def peaks(self, frame: int, frames: int) -> Floats:
        """Each peak's probability, at the nearest of so many frames of another size; else 0.

        A peak is at the vertex of the parabola through three log probabilities.
        """
        before, at, after = np.log(
            self.probability[self.summits + np.arange(-1, 2)[:, None]] + 1e-9
        )
        steps = self.frame * (
            self.summits + (before - after) / (2 * (before - 2 * at + after) - 1e-9)
        )
        votes = np.zeros(frames)
        np.maximum.at(
            votes,
            np.rint(steps / frame).astype(np.int64).clip(0, frames - 1),
            self.probability[self.summits],
        )
        return votes

    def votes_against(self, frame: int, frames: int) -> Floats:
        """For so many frames of another size: from 0 to 1, how sure it is of no boundary nearby."""
        padded = np.pad(self.probability, _AGAINST_REACH, mode="edge")
        nearby = sliding_window_view(padded, 2 * _AGAINST_REACH + 1).max(axis=1)
        against = np.interp(np.log(nearby + 1e-9), np.log(_RULED_OUT), (1, 0))
        return against.take(
            (np.arange(frames) * frame + self.frame // 2) // self.frame, mode="clip"
        )

    def shares_at(self, steps: Ints) -> Floats:
        """Shape (steps, channels)."""
        return self.by_channel.take((steps + self.frame // 2) // self.frame, axis=1, mode="clip").T


@dataclass(frozen=True, eq=False)
class PretrainedExpert:
    rows: Ints
    """The channels that it reads, as indices of the scalers."""
    frame: int
    """Steps in a frame."""
    norms: Norms
    weights: str = WEIGHTS
    """The file of the network. A model names it, and so is not changed by a newer one."""

    @classmethod
    def fit(cls, sample: Sequence[Chunk], rows: Ints, frame: int) -> "PretrainedExpert":
        frames = [chunk_frames(chunk, rows, frame) for chunk in sample]
        return cls(rows, frame, fit_norms(frames, discrete(sample[0].scalers)[rows]))

    def with_frame(self, frame: int, log: Chunk) -> "PretrainedExpert":
        """For frames of another size, whose usual values only the log itself can tell."""
        if frame == self.frame:
            return self
        return replace(
            self.fit(sample_chunks([log], frame, _NORM_FRAMES), self.rows, frame),
            weights=self.weights,
        )

    def windows(self, frames: Frames) -> Iterator[tuple[Embedding, slice]]:
        """Each window's embedding, and the frames of it that are not mere context."""
        count = max(1, -(-(len(frames) - 2 * _CONTEXT) // _WINDOW))
        for start, stop in pairwise(len(frames) * part // count for part in range(count + 1)):
            first = max(0, start - _CONTEXT)
            features = features_of(frames.part(first, stop + _CONTEXT), self.norms)
            yield pretrained(self.weights).embed(features), slice(start - first, stop - first)

    def votes(self, chunk: Chunk, length: float) -> PretrainedVotes:
        """`length` is the steps in a typical episode."""
        frames = chunk_frames(chunk, self.rows, self.frame)
        probabilities, shares = [], []
        for embedding, core in self.windows(frames):
            probabilities.append(
                sigmoid(pretrained(self.weights).votes(embedding, length / self.frame)[core])
            )
            votes = sigmoid(embedding.channel_votes[:, core]) ** 2 * embedding.attention[:, None]
            shares.append(votes / (votes.sum(axis=0) + 1e-12))
        probability = np.concatenate(probabilities).astype(np.float64)
        return PretrainedVotes(probability, np.concatenate(shares, axis=1), self.frame)


def chunk_frames(chunk: Chunk, rows: Ints, frame: int) -> Frames:
    """A few channels at a time, so that a long chunk takes little memory.

    A last frame that is not full is left out, since it would look like a change.
    """
    chunk = chunk.part(chunk.start, chunk.start + max(1, chunk.steps // frame) * frame)
    blocks = np.array_split(rows, min(len(rows), -(-len(rows) * chunk.steps // _MAX_VALUES)))
    parts = []
    for block in blocks:
        readings = np.array([chunk.readings(row) for row in block])
        parts.append(frames_of(readings, discrete(chunk.scalers)[block], frame))
    if len(parts) == 1:
        return parts[0]
    return Frames(*map(np.concatenate, zip(*(part.arrays() for part in parts), strict=True)))

"""The boundary detector: the experts, their weights, and the votes that a boundary needs."""

from dataclasses import dataclass, field, replace
from hashlib import sha256

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.own_experts import OwnExperts
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.pretrained.expert import PretrainedExpert, PretrainedVotes
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.features import Frames
from episodes._methods.auto.statistical.quantise import Quantiser
from episodes._methods.auto.succession import Succession
from episodes._methods.types import Streams

_ALIGNMENT = 1.3
_ABOVE_CHANCE = 3
"""The network's vote goes to a boundary within so many of its frames, if that has this many times
the statistical votes of chance."""


@dataclass(frozen=True, eq=False)
class Detector:
    """Votes are in weighted nats."""

    length: float
    """Steps in a typical episode."""
    quantiser: Quantiser
    weights: Floats
    """For each stream of the statistical experts."""
    pretrained: PretrainedExpert
    pretrained_vote: float
    """What the pretrained expert gives a boundary that it is certain of."""
    succession: Succession | None
    own: OwnExperts | None
    thresholds: tuple[float, float, float]
    """For the fine, the default and the coarse scale."""

    _kept: dict[bytes, tuple[PretrainedVotes, dict[str, Floats], Floats]] = field(
        default_factory=dict, init=False
    )
    """Votes cast in fitting, by a digest of their chunk's frames, until the same chunk is cut."""

    def __post_init__(self) -> None:
        if len(self.weights) != len(self.quantiser.channel_rows):
            raise ValueError("the weights do not match the streams")

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kept": {}}

    @property
    def chance(self) -> float:
        return self.quantiser.chance(self.weights)

    def with_length(self, length: float, log: Chunk) -> "Detector":
        """The same experts, levels and weights, with as many frames in an episode of `length`."""
        quantiser = self.quantiser.with_frame(TUNING.frame_for(length))
        pretrained = self.pretrained.with_frame(TUNING.network_frame_for(length), log)
        return replace(self, length=length, quantiser=quantiser, pretrained=pretrained)

    def votes(self, chunk: Chunk) -> "Votes":
        frames = chunk.frames(self.quantiser.frame)
        streams = self.quantiser.apply(frames)
        search = BottomUp(
            Counts.of(streams), self.weights, np.zeros(streams.steps), self.quantiser.blur
        )
        if kept := self._kept.pop(_digest(frames), None):
            return Votes(self, replace(search, extra=sum(kept[1].values(), search.extra)), *kept)
        pretrained = self.pretrained.votes(chunk, self.length)
        return self.summed(chunk, streams, search, search.merge_gains(), pretrained)

    def summed(
        self,
        chunk: Chunk,
        streams: Streams,
        statistical: BottomUp,
        gains: Floats,
        pretrained: PretrainedVotes,
    ) -> "Votes":
        """Add the other experts' votes to the statistical ones, whose merge gains are given."""
        frame = self.quantiser.frame
        reach = round(_ALIGNMENT * pretrained.frame / frame)
        peaks = _aligned(
            pretrained.peaks(frame, streams.steps), gains, reach, _ABOVE_CHANCE * self.chance
        )
        # It votes against where it is sure: the middle of a ramp passes levels, but is no change.
        against = pretrained.votes_against(frame, streams.steps)
        by_expert: dict[str, Floats] = {"pretrained": self.pretrained_vote * (peaks - against)}
        if self.succession:
            by_expert["succession"] = self.succession.by_frame(
                chunk.switches(), frame, streams.steps
            )
        if self.own:
            by_expert |= self.own.votes(streams)
        search = replace(statistical, extra=sum(by_expert.values(), statistical.extra))
        return Votes(self, search, pretrained, by_expert, search.merge_gains())

    def keep(self, frames: Frames, votes: "Votes") -> None:
        """Spare the next call of `votes` on these frames most of its work."""
        self._kept[_digest(frames)] = votes.pretrained, votes.by_expert, votes.merge_gains


def _digest(frames: Frames) -> bytes:
    return sha256(frames.means.data).digest() + sha256(frames.roughness.data).digest()


@dataclass(frozen=True, eq=False)
class Votes:
    """All experts' votes on one chunk."""

    detector: Detector
    search: BottomUp
    pretrained: PretrainedVotes
    by_expert: dict[str, Floats]
    """By frame, for the experts whose votes do not depend on the other boundaries."""
    merge_gains: Floats

    def voters(self, every: Ints, which: Ints) -> tuple[Floats, dict[str, Floats]]:
        """The votes of the cuts of those indices: in the shape (cuts, channels), and by expert."""
        detector, cuts = self.detector, every[which]
        gains = self.search.counts.gains(every, which) * detector.weights
        by_expert = {name: np.maximum(votes[cuts], 0) for name, votes in self.by_expert.items()}
        by_channel = np.zeros((len(cuts), len(detector.quantiser.scalers)))
        shares = self.pretrained.shares_at(cuts * detector.quantiser.frame)
        by_channel[:, detector.pretrained.rows] = shares * by_expert["pretrained"][:, None]
        first = 0
        for name, rows in detector.quantiser.rows.items():
            part = gains[:, first : first + len(rows)]
            by_channel[:, rows] += part
            by_expert[name] = part.sum(axis=1)
            first += len(rows)
        return by_channel, by_expert


def _aligned(peaks: Floats, gains: Floats, reach: int, least: float) -> Floats:
    """Move each peak to the statistical experts' best boundary within `reach` frames, if any.

    Votes for one change then add up, and do not make two boundaries.
    """
    places = np.flatnonzero(peaks)
    near = (places[:, None] + np.arange(-reach, reach + 1)).clip(0, len(peaks) - 1)
    best = near[np.arange(len(near)), gains[near].argmax(axis=1)]
    aligned = np.zeros(len(peaks))
    np.maximum.at(aligned, np.where(gains[best] > least, best, places), peaks[places])
    return aligned

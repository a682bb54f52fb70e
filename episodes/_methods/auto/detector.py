"""The boundary detector: the experts, their weights, and the votes that a boundary needs."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.own_experts import OwnExperts
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.pretrained.expert import PretrainedExpert, PretrainedVotes
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.quantise import Quantiser
from episodes._methods.auto.succession import Succession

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

    def __post_init__(self) -> None:
        if len(self.weights) != len(self.quantiser.channel_rows):
            raise ValueError("the weights do not match the streams")

    @property
    def chance(self) -> float:
        """The votes that independent symbols would give a boundary on average."""
        return float(self.weights @ (np.array(self.quantiser.sizes) - 1)) / 2

    def with_length(self, length: float, log: Chunk) -> "Detector":
        """The same experts, levels and weights, with as many frames in an episode of `length`."""
        quantiser = self.quantiser.with_frame(TUNING.frame_for(length))
        pretrained = self.pretrained.with_frame(TUNING.network_frame_for(length), log)
        return replace(self, length=length, quantiser=quantiser, pretrained=pretrained)

    def votes(self, chunk: Chunk, *, keep: bool = False) -> "Votes":
        frame = self.quantiser.frame
        streams = self.quantiser.apply(chunk.frames(frame))
        pretrained = self.pretrained.votes(chunk, self.length, keep=keep)
        search = BottomUp(
            Counts.of(streams), self.weights, np.zeros(streams.steps), self.quantiser.blur
        )
        peaks = pretrained.peaks(frame, streams.steps)
        reach = round(_ALIGNMENT * pretrained.frame / frame)
        peaks = _aligned(peaks, search.merge_gains(), reach, _ABOVE_CHANCE * self.chance)
        by_expert = {"pretrained": self.pretrained_vote * peaks}
        if self.succession:
            by_expert["succession"] = self.succession.by_frame(
                chunk.switches(), frame, streams.steps
            )
        if self.own:
            by_expert |= self.own.votes(streams)
        search = replace(search, extra=np.sum(list(by_expert.values()), axis=0))
        return Votes(self, search, pretrained, by_expert)


@dataclass(frozen=True, eq=False)
class Votes:
    """All experts' votes on one chunk."""

    detector: Detector
    search: BottomUp
    pretrained: PretrainedVotes
    by_expert: dict[str, Floats]
    """By frame, for the experts whose votes do not depend on the other boundaries."""

    def voters(self, cuts: Ints) -> tuple[Floats, dict[str, Floats]]:
        """Each cut's votes, in the shape (cuts, channels), and by expert."""
        detector = self.detector
        gains = self.search.counts.gains(cuts) * detector.weights
        by_expert = {name: votes[cuts] for name, votes in self.by_expert.items()}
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

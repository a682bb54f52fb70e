"""The boundary detector: the experts, their weights, and the votes that a boundary needs."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.features import Frames
from episodes._methods.auto.statistical.quantise import Quantiser
from episodes._methods.auto.succession import Succession
from episodes._methods.auto.version1.coincidence import Coincidence, jump_symbols

_FRAMES_PER_EPISODE = 28


@dataclass(frozen=True, eq=False)
class Detector:
    length: float
    """Steps in a typical episode."""
    quantiser: Quantiser
    weights: Floats
    """For each stream."""
    coincidence: Coincidence
    reach: int
    """Frames that a jump is compared with."""
    succession: Succession | None
    threshold: float
    """Weighted nats."""

    def __post_init__(self) -> None:
        streams, scalers = len(self.quantiser.channel_rows), len(self.quantiser.scalers)
        if len(self.weights) != streams or len(self.coincidence.weights) != scalers:
            raise ValueError("the weights do not match the streams")

    def with_length(self, length: float) -> "Detector":
        """The same experts, levels and weights, with as many frames in an episode of `length`."""
        frame = max(1, round(length / _FRAMES_PER_EPISODE))
        return replace(self, length=length, quantiser=self.quantiser.with_frame(frame))

    @property
    def chance(self) -> float:
        """The votes that independent symbols would give a boundary on average."""
        return float(self.weights @ (np.array(self.quantiser.sizes) - 1)) / 2

    def jumps(self, frames: Frames) -> Ints:
        return jump_symbols(frames, self.quantiser.discrete, self.reach)

    def switch_votes(self, chunk: Chunk) -> Floats:
        """The succession expert's votes, by frame."""
        frame = self.quantiser.frame
        frames = -(-chunk.steps // frame)
        return (
            self.succession.by_frame(chunk.switches(), frame, frames)
            if self.succession
            else np.zeros(frames)
        )

    def search(self, counts: Counts, jumps: Ints, switch_votes: Floats) -> BottomUp:
        extra = self.coincidence.votes(jumps) + switch_votes
        return BottomUp(counts, self.weights, extra, self.quantiser.blur)

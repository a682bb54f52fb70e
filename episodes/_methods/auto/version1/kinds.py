"""Which kind each episode is: a weighted naive Bayes classifier on its symbol counts."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import CHUNK_FRAMES, Chunk
from episodes._methods.auto.scaling import ChannelScaler
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.quantise import Quantiser


@dataclass(frozen=True, eq=False)
class KindClassifier:
    quantiser: Quantiser
    weights: Floats
    """For each stream."""
    frequencies: Floats
    """Shape (kinds, columns), with a column for each symbol of each stream."""

    @property
    def scalers(self) -> tuple[ChannelScaler, ...]:
        return self.quantiser.scalers

    def assign(self, log: Chunk, boundaries: Ints) -> Ints:
        """For each episode, the kind under which its symbols are likeliest."""
        frame = self.quantiser.frame
        present = np.array([channel is not None for channel in log.channels])[
            self.quantiser.channel_rows
        ]
        log_odds = np.log(self.frequencies) * np.repeat(
            self.weights * present, self.quantiser.sizes
        )
        starts, stops = _frame_spans(boundaries, log.steps, frame)
        totals = np.zeros((len(starts), len(log_odds)))
        for first in range(0, stops[-1], CHUNK_FRAMES):
            part = log.part(first * frame, (first + CHUNK_FRAMES) * frame)
            before = Counts.of(self.quantiser.apply(part.frames_from_rest(frame))).before
            within = np.flatnonzero((stops > first) & (starts < first + CHUNK_FRAMES))
            low, high = (np.clip(each[within] - first, 0, CHUNK_FRAMES) for each in (starts, stops))
            totals[within] += (before[high] - before[low]) @ log_odds.T
        return totals.round(6).argmax(axis=1)


def _frame_spans(boundaries: Ints, steps: int, frame: int) -> tuple[Ints, Ints]:
    """The frames of each episode. One that is shorter than a frame gets the nearest."""
    frames = -(-steps // frame)
    starts = np.minimum(np.r_[0, (boundaries + frame // 2) // frame], frames - 1)
    return starts, np.maximum(np.r_[starts[1:], frames], starts + 1)

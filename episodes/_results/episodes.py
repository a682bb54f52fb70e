"""One log's episodes as columns."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints, Times
from episodes._methods.types import Reason
from episodes._results.run import LogResult


@dataclass(frozen=True, eq=False)
class Episodes:
    """Episodes are half-open and tile the log.

    `confidence` and `reasons` are those of the opening boundary. The first episode opens with
    the log, which is certain and needs no reason.
    """

    first_steps: Ints
    stop_steps: Ints
    starts: Times
    ends: Times
    kinds: tuple[str, ...]
    confidence: Floats
    reasons: tuple[Reason, ...]
    certainty: Floats | None
    """The probability that the kind is right, from a taught model."""

    def __len__(self) -> int:
        return len(self.starts)


def episodes_of(result: LogResult) -> Episodes:
    found, axis = result.segmentation, result.axis
    steps = np.concatenate([[0], found.boundaries, [len(axis)]]).astype(np.int64)
    times = np.append(axis.times[steps[:-1]], axis.end)
    certainty = found.certainty
    if certainty is not None:
        certainty = np.add.reduceat(certainty, steps[:-1], dtype=np.float64) / np.diff(steps)
    return Episodes(
        certainty=certainty,
        first_steps=steps[:-1],
        stop_steps=steps[1:],
        starts=times[:-1],
        ends=times[1:],
        kinds=found.kinds or ("",) * (len(steps) - 1),
        confidence=np.append(1.0, found.confidence),
        reasons=(Reason(), *(found.reasons or (Reason(),) * len(found.boundaries))),
    )

"""A log's channels on one sequence of steps."""

from dataclasses import dataclass

from episodes._arrays import Ints, Times
from episodes._log import Channel, Skipped


@dataclass(frozen=True, eq=False)
class Axis:
    """When each step is.

    Step i lasts from `times[i]` to `times[i + 1]`, and the last one to `end`. Times strictly
    increase. Without a clock, step i stands at i seconds. `gaps` are the steps that follow a hole
    in the recording.
    """

    times: Times
    end: int
    clocked: bool
    gaps: Ints

    def __len__(self) -> int:
        return len(self.times)


@dataclass(frozen=True, eq=False)
class Timeline:
    """What methods may see of a log. Labels are never part of it.

    Every channel has one value per step. A text is one channel whose categories are its letters
    or tokens, and `lines` holds the first step of each of its lines; other logs have None there.
    """

    name: str
    axis: Axis
    channels: tuple[Channel, ...]
    lines: Ints | None = None
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()

"""A log's channels on one sequence of steps."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import SECOND, Ints, Times
from episodes._log import Channel, Skipped
from episodes._track import Track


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

    @property
    def step_seconds(self) -> float:
        """How long a step lasts on average, gaps left out."""
        holes = int((self.times[self.gaps] - self.times[self.gaps - 1]).sum())
        return (self.end - int(self.times[0]) - holes) / (len(self) - len(self.gaps)) / SECOND

    def steps_at(self, times: Times) -> Ints:
        """The step that starts nearest to each time; the earlier one in a tie."""
        after = np.minimum(np.searchsorted(self.times, times), len(self) - 1)
        before = np.maximum(after - 1, 0)
        return np.where(times - self.times[before] <= self.times[after] - times, before, after)

    def excerpt(self, start: int, stop: int) -> "Axis":
        times = self.times[start:stop].copy()
        if stop >= len(self):
            end = self.end
        elif stop in self.gaps:
            end = int(times[-1]) + round(self.step_seconds * SECOND)
        else:
            end = int(self.times[stop])
        gaps = self.gaps[(self.gaps > start) & (self.gaps < stop)] - start
        return Axis(times, end, self.clocked, gaps)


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
    track: Track | None = None
    """The robot's path, for figures only."""
    places: tuple[Channel, ...] = ()
    """Its yaw and altitude, for figures only."""

    def excerpt(self, start: int, stop: int) -> "Timeline":
        """A copy of these steps, which does not keep the whole log in memory."""
        axis = self.axis.excerpt(start, stop)
        channels, places = (
            tuple(replace(c, times=axis.times, values=c.values[start:stop].copy()) for c in each)
            for each in (self.channels, self.places)
        )
        lines = self.lines
        if lines is not None:
            lines = np.append(0, lines[(lines > start) & (lines < stop)] - start)
        track = self.track and self.track.excerpt(start, stop)
        return replace(self, axis=axis, channels=channels, lines=lines, track=track, places=places)


def clockless_axis(steps: int) -> Axis:
    times = np.arange(steps, dtype=np.int64) * SECOND
    return Axis(times, steps * SECOND, clocked=False, gaps=np.empty(0, dtype=np.int64))

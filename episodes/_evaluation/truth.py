"""Where a found boundary must lie to be right, and where it can be judged at all."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Bools, Ints
from episodes._errors import SettingsError
from episodes._evaluation.case import Case
from episodes._span import Span


@dataclass(frozen=True, eq=False)
class Windows:
    """Stretches of steps, from `low` to `high` inclusive. Both are non-decreasing."""

    low: Ints
    high: Ints

    def cover(self, steps: Ints) -> Bools:
        return np.searchsorted(self.low, steps, side="right") > np.searchsorted(self.high, steps)

    def reach(self, steps: Ints) -> tuple[Ints, Ints]:
        """For each window, the range of indices of the sorted `steps` inside it."""
        return np.searchsorted(steps, self.low), np.searchsorted(steps, self.high, side="right")

    def repeated(self, copies: int, steps: int) -> "Windows":
        """The windows of several copies of a log of this many steps, laid end to end."""
        shifts = steps * np.arange(copies)[:, None]
        return Windows((self.low + shifts).ravel(), (self.high + shifts).ravel())


@dataclass(frozen=True, eq=False)
class Truth:
    """A log's labels at one tolerance."""

    targets: Windows
    """Around each true boundary."""
    blind: tuple[Windows, ...]
    """Where a boundary that matches nothing is no false alarm, because nothing is known."""

    @classmethod
    def of(cls, case: Case, tolerance: Span) -> "Truth":
        labels = case.labels
        targets = _around(case, labels.boundaries, tolerance)
        if labels.known.all():
            return cls(targets, ())
        stops = np.r_[labels.starts[1:], len(case.axis)]
        unknown = Windows(labels.starts[~labels.known], stops[~labels.known] - 1)
        silent_edges = _around(case, labels.starts[1:][~labels.is_boundary], tolerance)
        return cls(targets, (unknown, silent_edges))

    def judges(self, steps: Ints) -> Bools:
        judged = np.ones(len(steps), dtype=bool)
        for windows in self.blind:
            judged &= ~windows.cover(steps)
        return judged

    def repeated(self, copies: int, steps: int) -> "Truth":
        blind = tuple(windows.repeated(copies, steps) for windows in self.blind)
        return Truth(self.targets.repeated(copies, steps), blind)


def _around(case: Case, steps: Ints, tolerance: Span) -> Windows:
    times, steps = case.axis.times, steps.astype(np.int64)
    if tolerance.unit == "steps":
        slack = min(int(tolerance.amount), len(times))
        return Windows(np.maximum(steps - slack, 0), np.minimum(steps + slack, len(times) - 1))
    if not case.axis.clocked:
        raise SettingsError(
            f"--tolerance {tolerance} is a time, but {case.log} has no clock; "
            "give a number of steps"
        )
    slack = round(min(tolerance.amount * SECOND, int(times[-1]) - int(times[0]) + 1))
    return Windows(
        np.searchsorted(times, times[steps] - slack),
        np.searchsorted(times, times[steps] + slack, side="right") - 1,
    )

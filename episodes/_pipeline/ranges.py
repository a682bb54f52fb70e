"""From `--start` and `--end` to steps of a log."""

import numpy as np

from episodes._errors import InputError
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.view import times_of
from episodes._timeline.timeline import Axis


def steps_between(log: str, axis: Axis, start: float | None, end: float | None) -> tuple[int, int]:
    """The first step and the one past the last. Each end goes to the nearest edge of a step."""
    times = np.array(times_of(log, Ruler.of(axis), start, end))
    first, stop = axis.steps_at(times).tolist()
    if times[1] - axis.times[-1] > axis.end - times[1]:
        stop = len(axis)
    if stop <= first:
        cause = f"--start and --end are less than a step ({axis.step_seconds:.3g} s) apart"
        raise InputError(log, cause)
    return first, stop

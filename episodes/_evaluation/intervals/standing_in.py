"""An axis for comparing two interval files when their log is not at hand."""

from pathlib import Path

import numpy as np

from episodes._arrays import SECOND
from episodes._errors import SettingsError
from episodes._evaluation.intervals.finding import intervals_for
from episodes._evaluation.intervals.frames import SCALES
from episodes._evaluation.intervals.reading import read_intervals
from episodes._readers.options import ReadOptions
from episodes._timeline.timeline import Axis

_MAX_STEPS = 1_000_000


def logs_named_in(path: Path, options: ReadOptions) -> list[str]:
    return [log or path.name for log in read_intervals(path, options).logs]


def stand_in_axis(log: str, paths: list[Path], options: ReadOptions) -> Axis:
    """Spans the first file whose intervals have ends, in steps as fine as the files' digits."""
    spans, offsets, clocked = [], [], False
    for path in paths:
        file, intervals = intervals_for(log, path, options)
        scale = SCALES[file.layout.unit or "s"]
        times = [int(time * scale) for each in intervals for time in each[:2] if time is not None]
        first = min(times)
        offsets += [time - first for time in times]
        clocked |= file.layout.unit != "steps"
        if any(each.end is not None and each.end > each.start for each in intervals):
            spans.append((first, max(times)))
    if not spans or max(map(abs, spans[0])) >= 2**62:
        raise SettingsError("the files do not say where the log ends; give the log as well")
    (first, last), step = spans[0], SECOND
    while any(offset % step for offset in offsets):
        step //= 10
    while last - first > _MAX_STEPS * step:
        step *= 10
    grid = first + step * np.arange(-((first - last) // step))
    return Axis(grid, last, clocked, gaps=np.array([], dtype=np.int64))

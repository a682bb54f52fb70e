"""Small results made directly, without running a method."""

import numpy as np

from episodes._arrays import SECOND
from episodes._evaluation.labels import Labels
from episodes._methods.types import Reason, Segmentation
from episodes._results.run import LogResult
from episodes._timeline.timeline import Axis

EPOCH = 1_700_000_000_123_456_789
NO_GAPS = np.array([], dtype=np.int64)


def axis(steps, start=0, step=SECOND // 10):
    return Axis(start + step * np.arange(steps), start + step * steps, True, NO_GAPS)


def labels(starts, names=None, **options):
    names = names or [f"label {i}" for i in range(len(starts))]
    return Labels(np.array(starts), tuple(names), **options)


def log_result(log="run.bag", on=None, boundaries=(30, 70), kinds=("A", "B", "A"), **fields):
    on = on or axis(100, EPOCH)
    found = Segmentation(
        np.array(boundaries, dtype=np.int64),
        np.arange(len(on), dtype=np.float32) / 4,
        np.linspace(0.5, 0.75, len(boundaries)),
        (Reason(("speed", "yaw"), ("entropy",)),) * len(boundaries),
        kinds,
    )
    return LogResult(log, on, found, **fields)

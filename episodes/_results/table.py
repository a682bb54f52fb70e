"""The episode table in memory: the columns of episodes.csv, with times as floats."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from episodes._arrays import SECOND, Array, Times
from episodes._results.episodes import episodes_of
from episodes._results.run import LogResult

COLUMNS = {
    "log": "str",
    "episode": "int64",
    "start": "float64",
    "end": "float64",
    "duration": "float64",
    "kind": "str",
    "confidence": "float64",
    "start_step": "int64",
    "end_step": "int64",
    "channels": "str",
    "experts": "str",
}


def columns_of(result: LogResult) -> dict[str, Any]:
    episodes = episodes_of(result)
    clocked = result.axis.clocked
    values = (
        [result.log] * len(episodes),
        np.arange(len(episodes)),
        seconds(episodes.starts, clocked),
        seconds(episodes.ends, clocked),
        seconds(episodes.ends - episodes.starts, clocked),
        list(episodes.kinds),
        episodes.confidence.round(3),
        episodes.first_steps,
        episodes.stop_steps,
        [joined(reason.channels) for reason in episodes.reasons],
        [joined(reason.experts) for reason in episodes.reasons],
    )
    return dict(zip(COLUMNS, values, strict=True))


def joined(names: Iterable[str]) -> str:
    return " | ".join(names)


def seconds(times: Times, clocked: bool) -> Array:
    """The nearest floats; without a clock, integer offsets that can slice the input."""
    return np.array([time / SECOND for time in times.tolist()]) if clocked else times // SECOND

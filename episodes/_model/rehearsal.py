"""Running the default method and a search on made-up logs, which compiles all their kernels.

The package's build runs this, with only the libraries that pyproject.toml lists for its hook.
"""

import sys
from pathlib import Path

import numpy as np

from episodes._arrays import SECOND
from episodes._kernels import caches
from episodes._log import Channel, Log
from episodes._methods.base import FitOptions, TrainingData
from episodes._model.model import PredictOptions, fit, predict
from episodes._search.example import Example
from episodes._search.query import Query
from episodes._search.search import search
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions

_EPISODES, _STEPS_EACH = 24, 100


def rehearse() -> None:
    """Numba compiles anew for each type and memory layout, so this has one channel and several."""
    state = np.repeat(np.arange(_EPISODES) % 3, _STEPS_EACH)
    times = np.arange(len(state), dtype=np.int64) * (SECOND // 10)
    noisy = state + np.random.default_rng(0).normal(0, 0.1, len(state))
    channels = (
        Channel("level", times, noisy),
        Channel("single precision", times, np.cumsum(noisy - 1).astype(np.float32)),
        Channel("flag", times, state == 1),
        Channel("mode", times, state.astype(np.int32), ("a", "b", "c")),
    )
    for chosen, count in ((channels, None), (channels[:1], None), (channels, _EPISODES)):
        timeline = build_timeline(Log("log", chosen, len(times), clock="time"), TimelineOptions())
        model = fit(TrainingData([timeline]), FitOptions(count=count))
        predict(model, timeline, PredictOptions())
        example = Example.of(timeline, _STEPS_EACH, 2 * _STEPS_EACH)
        search(Query.of(example, [example.background(timeline, _EPISODES)]), timeline, top=1)


if __name__ == "__main__":
    caches.building_into = Path(sys.argv[1])
    rehearse()

"""What each part of the default method is worth: python -m benchmarks.ablation

One part is taken away at a time. The real sets are those that shaped the method.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.labelled import LabelledSet, arm, playpen, shaping_sets
from benchmarks.tables import print_header, print_row
from episodes._methods.auto.fit import fit
from episodes._methods.auto.params import TUNING, Tuning
from episodes._methods.base import FitOptions, TrainingData
from episodes._methods.types import Goal
from episodes._readers.memory import from_memory
from episodes._readers.options import ReadOptions
from episodes._span import Span
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from episodes._timeline.timeline import Timeline


@cache
def timelines_of(data: LabelledSet) -> list[Timeline]:
    logs = (from_memory(table, ReadOptions(), data.name) for table in data.unlabelled)
    return [build_timeline(log, TimelineOptions()) for log in logs]


def f1(data: LabelledSet, tuning: Tuning, *, told: bool) -> float:
    options = FitOptions(length=Span(data.length, "steps") if told else None)
    model = fit(TrainingData(timelines_of(data)), options, tuning)
    return data.f1([model.predict(timeline, Goal()).boundaries for timeline in timelines_of(data)])


def main() -> None:
    changes: dict[str, dict[str, object]] = {
        "Nothing removed": {},
        "The votes of `pretrained`": {"pretrained": (0, 0)},
        "The votes of the five statistical experts": {"pretrained": (1e4, 1e4)},
    }
    for name in TUNING.features:
        others = {other: weight for other, weight in TUNING.features.items() if other != name}
        changes[f"`{name}`"] = {"features": others}
    changes |= {
        "`succession`": {"succession": 0},
        "The weight by entropy": {"entropy_floor": 20},
        "The sharing among copies": {"redundancy_power": 1e3},
        "The weight by placement": {"sharpness_power": 0},
    }
    real, seeds = shaping_sets(), (21, 22, 23)
    scenes = [[playpen(regime, seed) for seed in seeds] for regime in ("short", "long")]
    scenes += [[arm(seed) for seed in seeds]]
    print_header("Without", "Real, told nothing", "Real", "Short", "Long", "Arm")
    for name, change in changes.items():
        tuning = replace(TUNING, **change)
        columns = [(real, False), *((sets, True) for sets in (real, *scenes))]
        means = (np.mean([f1(data, tuning, told=told) for data in sets]) for sets, told in columns)
        print_row(name, *(f"{mean:.3f}" for mean in means))


if __name__ == "__main__":
    main()

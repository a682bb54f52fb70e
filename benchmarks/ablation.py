"""What each part and constant of the default method is worth: python -m benchmarks.ablation

`parts` takes one part away at a time. `held-out` chooses the constants with each real set left
out in turn, and scores that set.
"""

import argparse
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.labelled import LabelledSet, arm, playpen, real_sets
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

CANDIDATES: dict[str, tuple[float, ...]] = {
    "frames_per_episode": (20, 40),
    "levels": (3, 5),
    "entropy_floor": (0.05, 0.2),
    "redundancy_power": (2, 8),
    "sharpness_power": (0.5, 1.5),
    "coincidence": (0.2, 0.8),
    "jump_reach": (0.08, 0.3),
    "succession": (2, 8),
    "placement": (0.3, 0.8),
    "unevenness": (0.4, 1),
    "leftover": (0.3, 0.7),
    "brevity": (0, 0.08),
}


@cache
def timelines_of(data: LabelledSet) -> list[Timeline]:
    logs = (from_memory(table, ReadOptions(), data.name) for table in data.unlabelled)
    return [build_timeline(log, TimelineOptions()) for log in logs]


def f1(data: LabelledSet, tuning: Tuning, *, told: bool) -> float:
    options = FitOptions(length=Span(data.length, "steps") if told else None)
    model = fit(TrainingData(timelines_of(data)), options, tuning)
    return data.f1([model.predict(timeline, Goal()).boundaries for timeline in timelines_of(data)])


def parts() -> None:
    changes: dict[str, dict[str, object]] = {"nothing": {}}
    for name in TUNING.features:
        changes[name] = {"features": {k: v for k, v in TUNING.features.items() if k != name}}
    changes |= {
        "coincidence": {"coincidence": 0},
        "succession": {"succession": 0},
        "equal say": {"entropy_floor": 20},
        "sharing among copies": {"redundancy_power": 1e3},
        "sharpness": {"sharpness_power": 0},
    }
    real, seeds = real_sets(), (21, 22, 23)
    scenes = [[playpen(regime, seed) for seed in seeds] for regime in ("short", "long")]
    scenes += [[arm(seed) for seed in seeds]]
    print_header("Without", "Real, told nothing", "Real", *(sets[0].name for sets in scenes))
    for name, change in changes.items():
        tuning = replace(TUNING, **change)
        columns = [(real, False), *((sets, True) for sets in (real, *scenes))]
        means = (np.mean([f1(data, tuning, told=told) for data in sets]) for sets, told in columns)
        print_row(name, *(f"{mean:.3f}" for mean in means))


def held_out() -> None:
    """Each constant takes whichever of three values does best on the other sets."""
    real = real_sets()
    print_header("Told", *(data.name for data in real), "mean")
    for told in (False, True):

        @cache
        def scores(told: bool = told, **change: float) -> np.ndarray:
            return np.array([f1(data, replace(TUNING, **change), told=told) for data in real])

        found = []
        for place, data in enumerate(real):
            chosen = {}
            for name, values in CANDIDATES.items():
                tried = [{}, *({name: value} for value in values)]
                chosen |= max(tried, key=lambda c: np.delete(scores(**c), place).mean())
            found.append(f1(data, replace(TUNING, **chosen), told=told))
        print_row(
            "the length" if told else "nothing", *(f"{x:.2f}" for x in [*found, np.mean(found)])
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["parts", "held-out"])
    {"parts": parts, "held-out": held_out}[parser.parse_args().table]()


if __name__ == "__main__":
    main()

"""The labelled recordings, and simulated ones, that accuracy is measured on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks import DATA
from benchmarks.tables import print_header, print_row
from episodes._simulator import simulate

HELD_OUT = {
    "actrectut_walk",
    "bosch_pump_test_bench",
    "civic_manoeuvres",
    "dexskills_allegro_teleop",
    "erle_copter",
    "screw_station_steps",
}
"""Scored, but never used to choose between designs or constants. The other sets shaped them."""


@dataclass(frozen=True, eq=False)
class LabelledSet:
    name: str
    recordings: list[pd.DataFrame]
    """Each has the columns `time` and `label`."""
    fixed_tolerance: int | None = None

    @property
    def boundaries(self) -> list[np.ndarray]:
        labels = (recording["label"].to_numpy() for recording in self.recordings)
        return [np.flatnonzero(own[1:] != own[:-1]) + 1 for own in labels]

    @property
    def length(self) -> float:
        """Steps in the mean episode."""
        return sum(map(len, self.recordings)) / sum(len(own) + 1 for own in self.boundaries)

    @property
    def tolerance(self) -> int:
        return self.fixed_tolerance or max(1, round(self.length / 10))

    @property
    def unlabelled(self) -> list[pd.DataFrame]:
        return [recording.drop(columns="label") for recording in self.recordings]

    def f1(self, found: list[np.ndarray]) -> float:
        """Boundary F1 over all recordings, by the largest one-to-one matching."""
        true = self.boundaries
        hits = sum(_hits(*pair, self.tolerance) for pair in zip(found, true, strict=True))
        return 2 * hits / (sum(map(len, found)) + sum(map(len, true)))


def _hits(found: np.ndarray, true: np.ndarray, tolerance: int) -> int:
    hits = place = 0
    for step in found:
        while place < len(true) and true[place] < step - tolerance:
            place += 1
        if place < len(true) and true[place] <= step + tolerance:
            hits, place = hits + 1, place + 1
    return hits


def real_sets() -> list[LabelledSet]:
    folders = sorted(path for path in (DATA / "labelled").glob("*") if path.is_dir())
    if not folders:
        raise SystemExit(f"no labelled sets in {DATA}; set EPISODES_DATA")
    return [
        LabelledSet(folder.name, [pd.read_parquet(f) for f in sorted(folder.glob("*.parquet"))])
        for folder in folders
    ]


def shaping_sets() -> list[LabelledSet]:
    return [data for data in real_sets() if data.name not in HELD_OUT]


def print_by_set(columns: Sequence[str], rows: Mapping[str, Sequence[float]]) -> None:
    """The sets that shaped the methods and those held out, each with their mean."""

    def print_mean(title: str, names: Sequence[str]) -> None:
        means = np.mean([rows[name] for name in names], axis=0)
        print_row(f"**{title}, {len(names)} sets**", *(f"**{mean:.3f}**" for mean in means))

    print_header("Set", *columns)
    for title, held_out in (("Shaped the method", False), ("Held out", True)):
        if names := [name for name in rows if (name in HELD_OUT) == held_out]:
            for name in names:
                print_row(name, *(f"{value:.2f}" for value in rows[name]))
            print_mean(title, names)
    print_mean("All", list(rows))


def playpen(regime: str, seed: int) -> LabelledSet:
    """The simulated robot, for as many steps as the 2006 paper's real one, scored at one step."""
    steps = {"short": 17_798, "long": 8_923}[regime]
    return LabelledSet(regime, [simulate(regime, seed=seed, steps=steps)], 1)


def arm(seed: int) -> LabelledSet:
    """Simulated: six joints that make minimum-jerk moves between poses, and wait for a gripper."""
    rng = np.random.default_rng(seed)
    poses, recordings = rng.normal(size=(5, 6)), []
    for _ in range(6):
        pose, paths = np.r_[poses[0], 0], []
        for stop in (1, 2, None, 3, 4, None, 0):
            if stop is None:
                goal, steps = np.r_[pose[:6], 1 - pose[6]], rng.integers(40, 80)
            else:
                goal = np.r_[rng.normal(poses[stop], 0.15), pose[6]]
                steps = rng.integers(80, 220)
            part = np.linspace(0, 1, steps)
            paths.append(pose + np.outer(10 * part**3 - 15 * part**4 + 6 * part**5, goal - pose))
            pose = goal
        places = np.concatenate(paths)
        speeds = np.gradient(places, axis=0)
        values = np.c_[rng.normal(places, 0.001), rng.normal(speeds, 0.0005)]
        recordings.append(_recording(values, np.repeat(range(7), list(map(len, paths)))))
    return LabelledSet("arm", recordings)


def _recording(values: np.ndarray, labels: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame(values).add_prefix("channel ")
    return table.assign(time=np.arange(len(table)) / 100, label=labels)

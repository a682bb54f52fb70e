"""Accuracy and speed beside ruptures, in one run: python -m benchmarks.peers

All are warm and start from tables in memory. ruptures takes one recording at a time, with its
channels standardised and the constant ones dropped.
"""

import argparse
import time
from collections.abc import Callable

import numpy as np
import pandas as pd
import ruptures

import episodes
from benchmarks.labelled import LabelledSet, playpen, print_by_set, real_sets
from benchmarks.tables import print_header, print_row

Method = Callable[[LabelledSet], list[np.ndarray]]


def ours(*, told: bool = False, **options: object) -> Method:
    def run(data: LabelledSet) -> list[np.ndarray]:
        length = data.length if told else None
        result = episodes.segment(data.unlabelled, length=length, jobs=1, **options)
        return [one.boundaries for one in result]

    return run


def theirs(kernel: str) -> Method:
    def cut(table: pd.DataFrame) -> np.ndarray:
        values = table.drop(columns="time").astype(float).ffill().bfill()
        values = values.loc[:, values.std() > 0]
        signal = ((values - values.mean()) / values.std()).to_numpy()
        penalty = 10 if kernel == "rbf" else (signal.shape[1] + 1) * np.log(len(signal))
        return np.array(
            ruptures.KernelCPD(kernel, min_size=2).fit(signal).predict(pen=penalty)[:-1]
        )

    return lambda data: [cut(table) for table in data.unlabelled]


def chance(data: LabelledSet) -> float:
    rng = np.random.default_rng(0)
    sizes = [(len(r), len(own)) for r, own in zip(data.recordings, data.boundaries, strict=True)]
    draws = ([np.sort(rng.choice(n, k, replace=False)) for n, k in sizes] for _ in range(50))
    return float(np.mean([data.f1(draw) for draw in draws]))


def scores(data: LabelledSet, methods: dict[str, Method]) -> list[float]:
    result = episodes.segment(data.recordings, labels="label", jobs=1)
    scales = (result.at_scale(name) for name in ("fine", "default", "coarse"))
    best = max(data.f1([one.boundaries for one in each]) for each in scales)
    found = (data.f1(method(data)) for method in methods.values())
    return [chance(data), *found, best, result.scores.adjusted_rand]


def accuracy() -> None:
    methods = {
        "ruptures, linear": theirs("linear"),
        "ruptures, RBF": theirs("rbf"),
        "`voting`, by channel": ours(method="voting", streams="channels"),
        "episodes": ours(),
        "Told the length": ours(told=True),
    }
    rows = {data.name: scores(data, methods) for data in real_sets()}
    print_by_set(["Chance", *methods, "Best scale", "ARI"], rows)


def simulated() -> None:
    methods = {
        "episodes": ours(),
        "`--method voting --streams channels`": ours(method="voting", streams="channels"),
        "ruptures, linear": theirs("linear"),
    }
    print_header("F1, told nothing", "Short episodes", "Long episodes")
    runs = [[playpen(regime, seed) for seed in range(21, 26)] for regime in ("short", "long")]
    for name, method in methods.items():
        found = ([data.f1(method(data)) for data in sets] for sets in runs)
        print_row(name, *(f"{np.mean(s):.2f} ({min(s):.2f} to {max(s):.2f})" for s in found))


def speed() -> None:
    """The best of three rounds, the methods taking turns."""
    methods = {
        "ruptures, linear": theirs("linear"),
        "episodes": ours(),
        "episodes, told the length": ours(told=True),
    }
    real, seconds = real_sets(), dict.fromkeys(methods, np.inf)
    for name, method in 3 * [*methods.items()]:
        began = time.perf_counter()
        for data in real:
            method(data)
        seconds[name] = min(seconds[name], time.perf_counter() - began)
    print_header("Method", "Seconds", "Against ruptures")
    for name, took in seconds.items():
        print_row(name, f"{took:.1f}", f"{took / seconds['ruptures, linear']:.1f}")


def main() -> None:
    tables = {"accuracy": accuracy, "simulated": simulated, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables, nargs="?")
    chosen = parser.parse_args().table
    for name in [chosen] if chosen else tables:
        tables[name]()
        print()


if __name__ == "__main__":
    main()

"""Accuracy and speed beside ruptures, in one run: python -m benchmarks.peers

All are warm and start from tables in memory. ruptures takes one recording at a time, with its
channels standardised and the constant ones dropped.
"""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd
import ruptures

import episodes
from benchmarks.labelled import LabelledSet, playpen, real_sets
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


def row(name: str, scores: list[float], *more: str) -> None:
    print_row(name, *(f"{score:.2f}" for score in [*scores, np.mean(scores)]), *more)


def main() -> None:
    methods = {
        "episodes": ours(),
        "episodes, told the length": ours(told=True),
        "`--method voting`": ours(method="voting"),
        "`--method voting --streams channels`": ours(method="voting", streams="channels"),
        "ruptures, linear": theirs("linear"),
        "ruptures, RBF": theirs("rbf"),
    }
    real = real_sets()
    print_header("F1", *(data.name for data in real), "mean", "seconds")
    row("chance", [chance(data) for data in real], "")
    for name, method in methods.items():
        method(real[1])
        began = time.perf_counter()
        found = [method(data) for data in real]
        seconds = time.perf_counter() - began
        row(name, list(map(LabelledSet.f1, real, found)), f"{seconds:.1f}")

    indices = [
        episodes.segment(data.recordings, labels="label", jobs=1).scores.adjusted_rand
        for data in real
    ]
    row("kinds: adjusted Rand index", indices, "")

    print("\nThe simulated robot, five seeds: mean (least to most)\n")
    print_header("F1 within one step", "short", "long")
    runs = [[playpen(regime, seed) for seed in range(21, 26)] for regime in ("short", "long")]
    for name, method in methods.items():
        scores = ([data.f1(method(data)) for data in sets] for sets in runs)
        print_row(name, *(f"{np.mean(s):.2f} ({min(s):.2f} to {max(s):.2f})" for s in scores))


if __name__ == "__main__":
    main()

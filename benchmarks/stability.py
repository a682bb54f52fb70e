"""How stable the chosen scale is: python -m benchmarks.stability

A part of each set should give a typical length within a factor of two of the whole set's. The parts
are the first, last, even and odd halves of its logs, and the first three quarters of every log.
"""

import numpy as np
import pandas as pd

import episodes
from benchmarks.labelled import HELD_OUT, real_sets
from benchmarks.tables import print_header, print_row

Logs = list[pd.DataFrame]


def parts_of(logs: Logs) -> list[Logs]:
    middle = len(logs) // 2
    halves = [logs[:middle], logs[middle:]] if len(logs) > 1 else []
    halves += [logs[::2], logs[1::2]] if len(logs) > 2 else []
    return [*halves, [log[: 3 * len(log) // 4] for log in logs]]


def length_of(logs: Logs) -> float:
    return episodes.segment(logs, jobs=1).lengths["default"]


def main() -> None:
    print_header("Set", "Length, s", "Each part's length over that")
    stable: dict[bool, list[bool]] = {False: [], True: []}
    for data in real_sets():
        whole = length_of(data.unlabelled)
        ratios = np.array([length_of(part) / whole for part in parts_of(data.unlabelled)])
        stable[data.name in HELD_OUT] += (np.abs(np.log2(ratios)) <= 1).tolist()
        print_row(data.name, f"{whole:.3g}", " ".join(f"{ratio:.2f}" for ratio in ratios))
    for title, cases in (("Shaped the method", stable[False]), ("Held out", stable[True])):
        print(f"{title}: {sum(cases)} of {len(cases)} within a factor of two")


if __name__ == "__main__":
    main()

"""What teaching gains on labelled recordings: python -m benchmarks.taught

A model is taught from one quarter of each set and scored on the rest, beside the default method
on that same rest. The tolerance is a tenth of the set's mean episode.
"""

import argparse
import time

import numpy as np
import pandas as pd

import episodes
from benchmarks.labelled import LabelledSet, real_sets
from benchmarks.tables import print_header, print_row

Recordings = list[pd.DataFrame]
COLUMNS = ("F1 untaught", "F1 taught", "ARI untaught", "ARI taught", "Seconds to teach")


def split(recordings: Recordings, quarter: int) -> tuple[Recordings, Recordings]:
    """That quarter of the recordings, or of the rows of a lone one, and the rest."""
    if len(recordings) == 1:
        (only,) = recordings
        start, stop = (len(only) * part // 4 for part in (quarter - 1, quarter))
        return [only[start:stop]], [part for part in (only[:start], only[stop:]) if len(part)]
    size = max(1, round(len(recordings) / 4))
    start = (quarter - 1) * size
    return recordings[start : start + size], recordings[:start] + recordings[start + size :]


def measure(data: LabelledSet, quarter: int) -> list[float]:
    shown, rest = split(data.recordings, quarter)
    began = time.perf_counter()
    model = episodes.fit(shown, labels="label", jobs=1)
    seconds = time.perf_counter() - began
    untaught, taught = (
        episodes.segment(rest, labels="label", tolerance=data.tolerance, model=each, jobs=1).scores
        for each in (None, model)
    )
    return [untaught.f1, taught.f1, untaught.adjusted_rand, taught.adjusted_rand, seconds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quarter", type=int, choices=[1, 2, 3, 4], default=1)
    quarter = parser.parse_args().quarter
    sets = real_sets()
    print_header("Set", *COLUMNS)
    rows = []
    for data in sets:
        rows.append(measure(data, quarter))
        print_row(data.name, *(f"{value:.2f}" for value in rows[-1]))
    print_row("mean", *(f"{value:.2f}" for value in np.mean(rows, axis=0)))


if __name__ == "__main__":
    main()

"""What teaching gains on labelled recordings: python -m benchmarks.taught

A model is taught from one quarter of each set and scored on the rest. The tolerance is a tenth of
the set's mean episode.
"""

import argparse

import pandas as pd

import episodes
from benchmarks.labelled import LabelledSet, print_by_set, real_sets

Recordings = list[pd.DataFrame]


def split(data: LabelledSet, quarter: int) -> tuple[Recordings, Recordings]:
    """That quarter of the recordings, or of the rows of a lone one, and the rest."""
    recordings = data.recordings
    if len(recordings) == 1:
        (only,), (changes,) = recordings, data.boundaries
        edges = [len(only) * part // 4 for part in range(5)]
        if changes[0] >= edges[1]:  # Nothing happens in the first, so take quarters of the changes.
            edges[1:4] = (changes[len(changes) * part // 4] for part in (1, 2, 3))
        start, stop = edges[quarter - 1 : quarter + 1]
        return [only[start:stop]], [part for part in (only[:start], only[stop:]) if len(part)]
    size = max(1, round(len(recordings) / 4))
    start = min((quarter - 1) * size, len(recordings) - size)
    return recordings[start : start + size], recordings[:start] + recordings[start + size :]


def measure(data: LabelledSet, quarter: int, untaught: bool) -> list[float]:
    shown, rest = split(data, quarter)
    row = []
    for model in [episodes.fit(shown, labels="label", jobs=1), *[None] * untaught]:
        result = episodes.segment(rest, labels="label", model=model, jobs=1)
        scores = result.score(tolerance=data.tolerance)
        row += [scores.f1, scores.adjusted_rand]
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quarter", type=int, choices=[1, 2, 3, 4], default=1)
    parser.add_argument(
        "--untaught", action="store_true", help="also score the default method on that same rest"
    )
    given = parser.parse_args()
    columns = ["F1", "ARI", *["F1 untaught", "ARI untaught"] * given.untaught]
    print_by_set(
        columns, {data.name: measure(data, given.quarter, given.untaught) for data in real_sets()}
    )


if __name__ == "__main__":
    main()

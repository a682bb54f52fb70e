"""`episodes.find` beside MASS: python -m benchmarks.search [speed|memory|accuracy]

MASS is the z-normalised Euclidean distance profile by FFT, as matrix-profile tools compute it, here
summed over the channels. It tries the example at one length; `find` tries several.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy import fft

import episodes
from benchmarks.labelled import LabelledSet, real_sets
from benchmarks.long_logs import write_log
from benchmarks.tables import print_header, print_row

Stretch = tuple[int, int, int]
"""A recording's number, the first row, and the row past the last."""

_TOP, _EXAMPLES, _MIN_ROWS = 5, 10, 8


def distance_profile(series: np.ndarray, query: np.ndarray) -> np.ndarray:
    """Squared, for each start. Both have a row for each channel."""
    n, size = query.shape[1], fft.next_fast_len(series.shape[1], real=True)
    total = np.zeros(series.shape[1] - n + 1)
    for x, q in zip(series, query, strict=True):
        q = (q - q.mean()) / (q.std() + 1e-3)
        dots = fft.irfft(fft.rfft(x, size) * fft.rfft(q[::-1], size), size)[n - 1 : len(x)]
        sums, squares = (np.cumsum(np.append(0, y)) for y in (x, x * x))
        variance = np.maximum(
            (squares[n:] - squares[:-n]) / n - ((sums[n:] - sums[:-n]) / n) ** 2, 0
        )
        deviation = np.sqrt(variance) + 1e-3
        total += n * variance / deviation**2 - 2 * dots / deviation
    return total


def mass(recordings: list[np.ndarray], example: Stretch, top: int) -> list[Stretch]:
    own, first, stop = example
    n, query = stop - first, recordings[own][:, first:stop]
    profiles = {i: distance_profile(x, query) for i, x in enumerate(recordings) if x.shape[1] >= n}
    found, reach = [example], round(0.8 * n)
    while len(found) <= top:
        i, start, _ = found[-1]
        profiles[i][max(start - reach, 0) : start + reach + 1] = np.inf
        i = min(profiles, key=lambda each: profiles[each].min())
        start = int(profiles[i].argmin())
        found.append((i, start, start + n))
    return found[1:]


def find(recordings: list[pd.DataFrame], example: Stretch, top: int) -> list[Stretch]:
    own, first, stop = example
    clocks = [recording["time"].to_numpy() for recording in recordings]
    start, end = clocks[own].take([first, stop], mode="clip")
    logs = {str(i): recording for i, recording in enumerate(recordings)}
    matches = episodes.find(logs, like=str(own), start=start, end=end, top=top, jobs=1)
    return [
        (int(m.log), *np.searchsorted(clocks[int(m.log)], [m.start - 1e-7, m.end - 1e-7]))
        for m in matches.itertuples()
    ]


def speed() -> None:
    """An hour of 50 channels at 100 Hz, in memory. The best of five turns each, in CPU time."""
    with TemporaryDirectory() as folder:
        write_log(Path(folder) / "log.parquet", 1, "float64")
        table = pd.read_parquet(Path(folder) / "log.parquet")
    series = np.ascontiguousarray(table.drop(columns="time").to_numpy().T)
    print_header("Example", "`episodes.find`", "MASS", "Times as fast")
    for seconds in (1, 5, 60):
        example = (0, 100_000, 100_000 + 100 * seconds)
        calls = partial(find, [table], example, 20), partial(mass, [series], example, 20)
        ours, theirs = np.min([[_cpu_time(call) for call in calls] for _ in range(5)], axis=0)
        print_row(f"{seconds} s", f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}")


def _cpu_time(call: Callable[[], object]) -> float:
    began = time.process_time()
    call()
    return time.process_time() - began


def memory() -> None:
    """Logs of a minute of 50 channels, with the page drawn. The peak of Python's allocations."""
    print_header("Logs", "Peak memory")
    with TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{number}.parquet" for number in range(400)]
        write_log(paths[0], 1 / 60)
        for path in paths[1:]:
            path.write_bytes(paths[0].read_bytes())
        options = {"like": paths[0], "start": 10, "end": 15, "output": Path(folder) / "found"}
        episodes.find(paths[:2], **options)  # Loads the code.
        for count in (10, 400):
            tracemalloc.start()
            episodes.find(paths[:count], jobs=1, **options)
            print_row(count, f"{tracemalloc.get_traced_memory()[1] / 2**20:.0f} MiB")
            tracemalloc.stop()


def accuracy() -> None:
    print_header("Set", "`episodes.find`", "MASS")
    rows = []
    for labelled in real_sets():
        tables = [each.assign(time=each.time - each.time.iloc[0]) for each in labelled.unlabelled]
        values = pd.concat(tables).drop(columns="time").astype(float).ffill().bfill()
        values = values.loc[:, values.std() > 0]
        ends = np.cumsum([len(table) for table in tables])[:-1]
        series = np.split(((values - values.mean()) / values.std()).to_numpy().T, ends, axis=1)
        rows.append(
            [_precision(labelled, f) for f in (partial(find, tables), partial(mass, series))]
        )
        print_row(labelled.name, *(f"{precision:.2f}" for precision in rows[-1]))
    print_row("Mean", *(f"{precision:.3f}" for precision in np.nanmean(rows, axis=0)))


def _precision(labelled: LabelledSet, finder: Callable[[Stretch, int], list[Stretch]]) -> float:
    """The share of matches that cover another episode of the example's label, by IoU of a half."""
    by_label: dict[str, list[Stretch]] = {}
    for i, (table, cuts) in enumerate(zip(labelled.recordings, labelled.boundaries, strict=True)):
        for first, stop in pairwise([0, *cuts.tolist(), len(table)]):
            by_label.setdefault(table["label"].iloc[first], []).append((i, first, stop))
    pool = []
    for alike in by_label.values():
        long = [each for each in alike if each[2] - each[1] >= _MIN_ROWS]
        pool += [(each, alike) for each in long if len(long) > _TOP]
    hits = []
    for drawn in np.random.default_rng(0).permutation(len(pool))[:_EXAMPLES]:
        example, alike = pool[drawn]
        matches = finder(example, _TOP)
        others = (each for each in alike if each != example)
        hits.append(sum(any(_iou(each, match) >= 0.5 for match in matches) for each in others))
    return float(np.mean(hits)) / _TOP if hits else np.nan


def _iou(a: Stretch, b: Stretch) -> float:
    shared = min(a[2], b[2]) - max(a[1], b[1])
    return shared / (max(a[2], b[2]) - min(a[1], b[1])) if a[0] == b[0] else 0


def main() -> None:
    parts = {"speed": speed, "memory": memory, "accuracy": accuracy}
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()


if __name__ == "__main__":
    main()

"""`method="voting"` against a vectorised NumPy version: python -m benchmarks.core

Each cuts a million letters of text, given as integers, with window 7 and threshold 3. The NumPy
version and the core learn from all of them, and `episodes.segment` from its bounded sample.
Times are processor time, so a second core flatters none.
"""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

import episodes
from benchmarks.papers_texts import many_letters, segment_symbols
from benchmarks.tables import print_header, print_row
from episodes._arrays import Floats, Ints

WINDOW, THRESHOLD = 7, 3
REPEATS = 5


def boundaries(symbols: Ints) -> Ints:
    return episodes.segment(symbols, method="voting").boundaries


def with_kinds(symbols: Ints) -> Ints:
    return episodes.segment(symbols, method="voting").episodes.start_step.to_numpy()[1:]


def compiled(symbols: Ints) -> Ints:
    return segment_symbols("voting", symbols)


def vectorised(symbols: Ints) -> Ints:
    """One `np.unique` for each n-gram length, and no loop over steps."""
    alphabet, windows = int(symbols.max()) + 1, len(symbols) - WINDOW + 1
    frequency, entropy = [], []
    _, grams, counts = np.unique(symbols, return_inverse=True, return_counts=True)
    for n in range(1, WINDOW + 1):
        codes, longer, extensions = np.unique(
            grams[:-1] * alphabet + symbols[n:], return_inverse=True, return_counts=True
        )
        parents = codes // alphabet
        shares = extensions / np.bincount(parents, extensions)[parents]
        frequency.append(_standard(counts)[grams])
        entropy.append(
            _standard(np.bincount(parents, -shares * np.log2(shares), len(counts)))[grams]
        )
        grams, counts = longer, extensions
    splits = [
        frequency[k - 1][:windows] + (frequency[WINDOW - k - 1][k:] if k < WINDOW else 0)
        for k in range(1, WINDOW + 1)
    ]
    votes = np.zeros(len(symbols) + 1, dtype=np.int64)
    for scores in (splits, [row[:windows] for row in entropy]):
        cuts = WINDOW - np.argmax(scores[::-1], axis=0)
        votes += np.bincount(np.arange(windows) + cuts, minlength=len(votes))
    inner = votes[1:-1]
    return np.flatnonzero((inner > THRESHOLD) & (inner > votes[:-2]) & (inner > votes[2:])) + 1


def _standard(values: Floats | Ints) -> Floats:
    return (values - values.mean()) / values.std(ddof=1)


def seconds(version: Callable[[Ints], Ints], symbols: Ints) -> float:
    began = time.process_time()
    version(symbols)
    return time.process_time() - began


def peak_bytes(version: Callable[[Ints], Ints], symbols: Ints) -> int:
    tracemalloc.start()
    version(symbols)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    symbols = many_letters(1_000_000)
    versions = {
        "`segment(...).boundaries`": boundaries,
        "`segment(...).episodes`": with_kinds,
        "The compiled core": compiled,
        "NumPy": vectorised,
    }
    *_, ours, theirs = (version(symbols) for version in versions.values())
    differing = len(np.setxor1d(ours, theirs))
    print(f"The core and NumPy differ in {differing} of {len(ours):,} boundaries.\n")
    best = np.min(
        [[seconds(v, symbols) for v in versions.values()] for _ in range(REPEATS)], axis=0
    )
    print_header("Version", "Seconds", "Speed", "Bytes a symbol, 100,000", "and 1,000,000")
    for (name, version), took in zip(versions.items(), best, strict=True):
        memory = (peak_bytes(version, symbols[:size]) // size for size in (100_000, 1_000_000))
        print_row(name, f"{took:.3f}", f"{best[-1] / took:.1f}x", *memory)


if __name__ == "__main__":
    main()

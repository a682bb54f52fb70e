"""Sliding the window along a stream and counting each expert's votes."""

from collections.abc import Mapping

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._errors import SettingsError
from episodes._methods.sequence.experts.windows import Expert, Windows
from episodes._methods.sequence.ngrams.lookup import Distinct, distinct_windows
from episodes._methods.sequence.ngrams.statistics import Ngrams

_BATCH = 65536
"""Scores in a batch of windows: few enough to stay in the processor's cache."""


def tally(ngrams: Ngrams, symbols: Ints, window: int, experts: Mapping[str, Expert]) -> Ints:
    """For each expert and step, the votes for a boundary just before that step."""
    return tally_distinct(ngrams, symbols, distinct_windows(ngrams.trie, symbols, window), experts)


def tally_distinct(
    ngrams: Ngrams, symbols: Ints, distinct: Distinct, experts: Mapping[str, Expert]
) -> Ints:
    # An expert says the same of equal windows, so it is asked once for each.
    choices = np.empty((len(experts), len(distinct.steps)), dtype=np.int8)
    size = _BATCH // len(distinct.prefixes)
    for start in range(0, len(distinct.steps), size):
        batch = slice(start, start + size)
        windows = Windows(ngrams, symbols, distinct, batch)
        for row, (name, expert) in zip(choices, experts.items(), strict=True):
            row[batch] = _choose(_scores(name, expert, windows))
    return np.array([cast(chosen, distinct.at) for chosen in choices])


def _scores(name: str, expert: Expert, windows: Windows) -> Floats:
    scores = np.asarray(expert(windows))
    shape = (len(windows), windows.size + 1)
    if scores.shape != shape or scores.dtype.kind not in "biuf":
        raise SettingsError(
            f"experts: {name} must return numbers in the shape (len(windows), windows.size + 1),"
            f" here {shape}, not {scores.dtype} in the shape {scores.shape}"
        )
    return np.require(scores.T, np.float32, ["C", "W"])


@kernel
def _choose(scores: Floats) -> Ints:
    """The best cut of each window, or -1."""
    cuts, windows = scores.shape
    best = np.full(windows, np.finfo(np.float32).min, dtype=np.float32)
    choices = np.full(windows, -1, dtype=np.int32)
    for cut in range(cuts):
        row = scores[cut]
        for i in range(windows):
            better = row[i] >= best[i]
            best[i] = row[i] if better else best[i]
            choices[i] = cut if better else choices[i]
    return choices


@kernel
def cast(choices: Ints, at: Ints) -> Ints:
    """From the cut chosen in each distinct window, to the votes at each step."""
    votes = np.zeros(len(at) + 1, dtype=np.int8)
    for step in range(len(at)):
        if at[step] >= 0:
            choice = choices[np.uint32(at[step])]
            votes[step + max(choice, 0)] += choice >= 0
    return votes[:-1]

"""Scores of whole episodes: covering, and the agreement of kinds with labels."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from episodes._arrays import Ints
from episodes._evaluation.case import Case
from episodes._spelling import usual_spellings

Table = Counter[tuple[str, str]]
"""Steps, by kind and label."""


def _pieces(case: Case) -> tuple[Ints, Ints, Ints]:
    """Each overlap of a labelled run with a found episode: the run, the episode, its length."""
    starts = np.union1d(case.labels.starts, case.boundaries)
    runs = case.labels.runs_at(starts)
    episodes = np.searchsorted(case.boundaries, starts, side="right")
    known = case.labels.known[runs]
    return runs[known], episodes[known], np.diff(starts, append=len(case.axis))[known]


def covered_steps(case: Case) -> tuple[float, int]:
    """Covering as a numerator and a denominator. Unlabelled steps belong to no episode."""
    runs, episodes, lengths = _pieces(case)
    run_lengths = np.bincount(runs, lengths)
    unions = run_lengths[runs] + np.bincount(episodes, lengths)[episodes] - lengths
    best = np.zeros(len(run_lengths))
    np.maximum.at(best, runs, lengths / unions)
    return float(best @ run_lengths), int(lengths.sum())


def kinds_against_labels(case: Case) -> Table:
    """Empty for a text, whose labels are its words."""
    table = Table()
    if case.kinds and not case.text:
        for run, episode, length in zip(*(part.tolist() for part in _pieces(case)), strict=True):
            if label := case.labels.names[run]:
                table[case.kinds[episode], label] += length
    return table


def adjusted_rand(table: Table) -> float | None:
    """Hubert and Arabie's index, in Python's integers: a fleet's pairs overflow 64 bits."""
    if not table:
        return None
    kinds, labels = Counter[str](), Counter[str]()
    for (kind, label), steps in table.items():
        kinds[kind] += steps
        labels[label] += steps
    both, every = _pairs(table.values()), _pairs([table.total()])
    by_kind, by_label = _pairs(kinds.values()), _pairs(labels.values())
    room = (by_kind + by_label) * every - 2 * by_kind * by_label
    return 2 * (both * every - by_kind * by_label) / room if room else 1.0


def _pairs(sizes: Iterable[int]) -> int:
    return sum(size * (size - 1) // 2 for size in sizes)


def with_usual_labels(table: Table) -> Table:
    """Each log's labels may be typed in another letter case."""
    steps: Counter[str] = Counter()
    for (_, label), count in table.items():
        steps[label] += count
    usual, merged = usual_spellings(steps), Table()
    for (kind, label), count in table.items():
        merged[kind, usual[label]] += count
    return merged

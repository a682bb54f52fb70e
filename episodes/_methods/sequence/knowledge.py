"""Bootstrap's knowledge expert, which votes for cuts like those of the round before."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats, Ints, kernel
from episodes._methods.sequence.ngrams.lookup import Distinct
from episodes._methods.sequence.ngrams.sorting import sort_steps
from episodes._methods.sequence.ngrams.trie import UNSEEN, Trie

Moments = tuple[Floats, Floats]
"""For each length, the mean and one over the deviation of the marked n-grams' log counts."""


@dataclass(frozen=True, eq=False)
class Knowledge:
    """Standardised surprisals in the sequence with a marker written at each cut.

    For each node of the unmarked trie, they are those of the n-gram followed by a marker and of
    the n-gram after one. What never occurs is infinitely surprising.
    """

    ending: Floats
    beginning: Floats

    @classmethod
    def learn(cls, trie: Trie, distinct: Distinct, cuts: Bools, moments: Moments) -> "Knowledge":
        window = len(distinct.prefixes) - 1
        steps = np.flatnonzero(cuts)
        lengths = np.diff(steps, prepend=0, append=len(cuts))
        before = np.where(steps >= window, distinct.at[np.maximum(steps - window, 0)], -1)
        counts = (
            _count_edges(trie, distinct.suffixes, before, lengths[:-1], trie.suffix),
            _count_edges(trie, distinct.prefixes, distinct.at[steps], lengths[1:], trie.parents),
        )
        return cls(*(_surprisals(row, trie.levels, *moments) for row in counts))

    def choices(self, distinct: Distinct) -> Ints:
        """The cut it votes for in each window, or -1."""
        return _least_surprising(self.ending, self.beginning, distinct.prefixes, distinct.suffixes)


def marked_moments(symbols: Ints, cuts: Bools, window: int) -> Moments:
    order = sort_steps(_marked(symbols, cuts, int(symbols.max()) + 1), window, with_steps=False)
    return _log_count_moments(order.shared, order.reach, window)


def _surprisals(counts: Ints, levels: Ints, mean: Floats, scale: Floats) -> Floats:
    scores = np.full(len(counts), np.inf, dtype=np.float32)
    for length in range(1, len(mean) - 1):
        seen = np.flatnonzero(counts[levels[length] : levels[length + 1]] > 0) + levels[length]
        scores[seen] = (mean[length + 1] - np.log(counts[seen])) * scale[length + 1]
    return scores


@kernel
def _marked(symbols: Ints, cuts: Bools, marker: int) -> Ints:
    marked = np.empty(2 * len(symbols), dtype=np.int32)
    length = 0
    for step in range(len(symbols)):
        marked[length] = marker
        length += cuts[step]
        marked[length] = symbols[step]
        length += 1
    return marked[:length]


@kernel
def _log_count_moments(shared: Ints, reach: Ints, longest: int) -> Moments:
    mean, scale = np.zeros(longest + 1), np.zeros(longest + 1)
    firsts = np.empty(len(shared) + 1, dtype=np.int32)
    logs = np.log(np.arange(1, 1025))
    for n in range(1, longest + 1):
        runs = 0
        for place in range(len(shared)):
            firsts[runs] = place
            runs += shared[place] < n
        firsts[runs] = len(shared)
        distinct, total, squares = 0, 0.0, 0.0
        for run in range(runs):
            if reach[firsts[run]] >= n:
                count = firsts[run + 1] - firsts[run]
                log = logs[count - 1] if count <= len(logs) else np.log(count)
                distinct, total, squares = distinct + 1, total + log, squares + log * log
        mean[n] = total / max(distinct, 1)
        variance = squares / max(distinct, 1) - mean[n] ** 2
        scale[n] = variance**-0.5 if variance > 1e-10 else 0
    return mean, scale


def _count_edges(trie: Trie, nodes: Ints, windows: Ints, lengths: Ints, shorter: Ints) -> Ints:
    """Count the segments' ends, or beginnings, at every length up to one short of a window."""
    longest = len(nodes) - 2
    whole = windows >= 0
    edges = nodes.take(np.minimum(lengths[whole], longest) * nodes.shape[1] + windows[whole])
    counts = np.bincount(edges, minlength=trie.levels[longest + 1])
    _pass_down(counts, shorter)
    return counts


@kernel
def _pass_down(counts: Ints, shorter: Ints) -> None:
    for node in range(len(counts) - 1, 0, -1):
        counts[np.uint32(shorter[node])] += counts[node]
    counts[UNSEEN] = 0


@kernel
def _least_surprising(ending: Floats, beginning: Floats, prefixes: Ints, suffixes: Ints) -> Ints:
    window, windows = len(prefixes) - 1, prefixes.shape[1]
    least = np.full(windows, np.inf, dtype=np.float32)
    choices = np.full(windows, -1, dtype=np.int8)
    for cut in range(1, window):
        left, right = prefixes[cut], suffixes[window - cut]
        for i in range(windows):
            total = ending[np.uint32(left[i])] + beginning[np.uint32(right[i])]
            choices[i] = cut if total < least[i] else choices[i]
            least[i] = min(total, least[i])
    return choices

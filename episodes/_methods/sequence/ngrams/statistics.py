"""What experts know of an n-gram, and how unusual that is among n-grams of its length."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.sequence.ngrams.counting import count_ngrams
from episodes._methods.sequence.ngrams.trie import Trie


def frequency(trie: Trie) -> Floats:
    return trie.count.astype(np.float32)


def surprisal(trie: Trie) -> Floats:
    """Minus the log of the relative frequency, but for a constant that standardising removes."""
    with np.errstate(divide="ignore"):
        return -np.log2(trie.count, dtype=np.float32)


def entropy(trie: Trie) -> Floats:
    """In bits, of the symbol that follows."""
    return _entropies(trie.parents[1:], trie.count[1:])


def backward_entropy(trie: Trie) -> Floats:
    """In bits, of the symbol that comes before."""
    return _entropies(trie.suffix[1:], trie.count[1:])


STATISTICS: dict[str, Callable[[Trie], Floats]] = {
    "frequency": frequency,
    "surprisal": surprisal,
    "entropy": entropy,
    "backward_entropy": backward_entropy,
}


class Statistic(NamedTuple):
    values: Floats
    """For each node."""
    mean: Floats
    scale: Floats
    """For each length, one over the sample deviation, or 0 where all are alike."""

    def standard(self, nodes: Ints) -> Floats:
        """The z-scores for a table whose row n holds nodes of length n."""
        return _standard(self.values, self.mean, self.scale, nodes)


@dataclass(frozen=True, eq=False)
class Ngrams:
    """One stream's statistics. Only the counts are stored; the rest is worked out when needed."""

    trie: Trie

    @classmethod
    def learn(cls, symbols: Ints, longest: int) -> "Ngrams":
        # An entropy looks one symbol further.
        return cls(count_ngrams(symbols, longest + 1))

    @cached_property
    def _known(self) -> dict[str, Statistic]:
        return {}

    def __getitem__(self, name: str) -> Statistic:
        if name not in self._known:
            values = STATISTICS[name](self.trie)
            self._known[name] = Statistic(values, *moments(values, self.trie.levels[:-1]))
        return self._known[name]


def moments(values: Floats, levels: Ints) -> tuple[Floats, Floats]:
    """The mean, and one over the deviation, of the values of each level."""
    mean, scale = np.zeros((2, len(levels) - 1), dtype=np.float32)
    for n in range(1, len(mean)):
        level = values[levels[n] : levels[n + 1]]
        mean[n] = level.mean() if len(level) else 0
        # Equal entropies can differ by rounding, which must not be blown up into z-scores.
        if len(level) > 1 and np.ptp(level) > 1e-5:
            scale[n] = 1 / level.std(ddof=1)
    return mean, scale


@kernel
def _entropies(owners: Ints, counts: Ints) -> Floats:
    """For each node, the entropy of the counts that it owns."""
    totals = np.zeros(len(counts) + 1, dtype=np.int32)
    entropies = np.zeros(len(counts) + 1, dtype=np.float32)
    for i in range(len(counts)):
        totals[owners[i]] += counts[i]
    for i in range(len(counts)):
        if counts[i] < totals[owners[i]]:
            share = np.float32(counts[i] / totals[owners[i]])
            entropies[owners[i]] -= share * np.log2(share)
    entropies[0] = 0
    return entropies


@kernel
def _standard(values: Floats, mean: Floats, scale: Floats, nodes: Ints) -> Floats:
    scores = np.empty(nodes.shape, dtype=np.float32)
    for n in range(len(nodes)):
        row, found, centre, factor = scores[n], nodes[n], mean[n], scale[n]
        for step in range(len(row)):
            row[step] = (values[np.uint32(found[step])] - centre) * factor
    return scores

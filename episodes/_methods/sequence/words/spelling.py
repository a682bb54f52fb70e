"""How likely a string is as a new word: a chain of symbol pairs, learned from distinct words."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.sequence.ngrams.trie import Trie
from episodes._methods.sequence.words.counts import ahead, expected_counts

_CAUTION = 5
"""Imagined observations that pull each estimate towards a coarser one."""


@dataclass(frozen=True, eq=False)
class Spelling:
    """For each symbol, how many distinct words begin with it, end with it and hold it."""

    beginning: Floats
    ending: Floats
    holding: Floats
    pairs: Floats
    """For each pair of symbols, how many hold that."""

    @classmethod
    def learn(cls, trie: Trie, nodes: Ints, begins: Floats, ends: Floats) -> "Spelling":
        """`begins` and `ends` say how much of a distinct word begins and ends with each step."""
        holds = (np.cumsum(begins - ends, dtype=np.float64) + ends).clip(0)
        singles = [expected_counts(trie, nodes[1], 1, part) for part in (begins, ends, holds)]
        pairs = expected_counts(trie, nodes[2], 2, (holds - ends).clip(0))
        return cls(singles[0], singles[1], singles[2], pairs)

    def factors(self, nodes: Ints) -> tuple[Floats, Floats, Floats]:
        """For each step, the chance of its symbol first in a word, further on, and of ending."""
        alphabet = len(self.holding)
        words, letters = self.beginning.sum(), self.holding.sum()
        anywhere = (self.holding + 0.5) / (letters + 0.5 * alphabet)
        caution = _CAUTION * alphabet**0.5
        first = (self.beginning + caution * anywhere) / (words + caution)
        last = (self.ending + _CAUTION * (words + 1) / (letters + 2)) / (self.holding + _CAUTION)
        onward = (1 - last) / (self.holding - self.ending + caution)
        symbol = nodes[1]
        further = ahead(self.pairs[nodes[2]] * onward[symbol], 1)
        further += ahead(onward[symbol], 1) * caution * anywhere[symbol]
        return first[symbol], further, last[symbol]

"""A lexicon of words with soft counts, re-estimated from its own reading of the text."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.sequence.ngrams.trie import Trie
from episodes._methods.sequence.words.contexts import Contexts
from episodes._methods.sequence.words.counts import others
from episodes._methods.sequence.words.freedom import freedom
from episodes._methods.sequence.words.lattice import Reading, Weights, read
from episodes._methods.sequence.words.spelling import Spelling

LONGEST = 16
"""Symbols in a word."""
_DISCOUNT = 1.5
"""Taken off a large count, and most of a small one: a string seen twice is seldom a word."""
_NOVELTY = 0.2
"""New words expected for each distinct word so far."""
_BITS = 17.5
"""A word loses (its symbols' information / this)² in log odds. Otherwise `ofthe` would be one."""
_SUREST = 25


@dataclass(frozen=True, eq=False)
class Text:
    """A sequence with its n-grams looked up."""

    trie: Trie
    symbols: Ints
    nodes: Ints
    free: Floats

    @classmethod
    def look_up(cls, trie: Trie, symbols: Ints) -> "Text":
        nodes = np.ascontiguousarray(trie.find(symbols, LONGEST)[:, :-1])
        return cls(trie, symbols, nodes, freedom(trie))

    def guess(self, log_odds: Floats) -> Reading:
        """A reading that knows no words, only how likely each gap is to be a boundary."""
        ones, zeros = np.ones(len(self.symbols)), np.zeros(len(self.symbols))
        unknown = np.zeros_like(self.free)
        weights = Weights(np.exp(log_odds), unknown, unknown + 1, ones, ones, ones, zeros)
        return read(self.symbols, self.nodes, weights)


@dataclass(frozen=True, eq=False)
class Lexicon:
    known: Floats
    """For each node, the probability that the next word is this one, met before."""
    new: float
    """The probability that the next word is a new one."""
    steps: int
    spelling: Spelling
    contexts: Contexts

    @classmethod
    def learn(cls, text: Text, reading: Reading) -> "Lexicon":
        counts = _sum_by_node(text.nodes, reading.words, len(text.trie.count)) * others(text.trie)
        begins, ends = _word_edges(text.nodes, reading.words, 1 / (1 + counts))
        tokens = reading.starts.sum(dtype=np.float64)
        return cls(
            known=counts**2 / (counts + _DISCOUNT) / tokens,
            new=float(_NOVELTY * begins.sum() / tokens),
            steps=len(text.symbols),
            spelling=Spelling.learn(text.trie, text.nodes, begins, ends),
            contexts=Contexts.learn(text.trie, text.nodes, reading.starts),
        )

    def read(self, text: Text, log_odds: Floats) -> Reading:
        log_odds = log_odds + self.contexts.log_odds(text.trie, text.nodes)
        gap = np.exp(log_odds.clip(-_SUREST, _SUREST))
        first, further, last = self.spelling.factors(text.nodes)
        bits = np.log2(self.steps / np.maximum(text.trie.count[text.nodes[1]], 1))
        weights = Weights(gap, self.known, text.free, self.new * first, further, last, bits / _BITS)
        return read(text.symbols, text.nodes, weights)


@kernel
def _sum_by_node(nodes: Ints, words: Floats, size: int) -> Floats:
    counts = np.zeros(size)
    for n in range(1, len(nodes)):
        for step in range(nodes.shape[1]):
            counts[nodes[n, step]] += words[n, step]
    return counts


@kernel
def _word_edges(nodes: Ints, words: Floats, share: Floats) -> tuple[Floats, Floats]:
    """How much of a distinct word begins, and ends, with each step."""
    steps = nodes.shape[1]
    begins, ends = np.zeros(steps), np.zeros(steps)
    for n in range(1, len(nodes)):
        for step in range(steps - n + 1):
            part = words[n, step] * share[nodes[n, step]]
            begins[step] += part
            ends[step + n - 1] += part
    return begins, ends

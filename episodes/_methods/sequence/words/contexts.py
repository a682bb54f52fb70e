"""How often a boundary follows, precedes and parts the few symbols around a gap.

This carries what is known of common words over to rare ones that end or begin like them.
"""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.sequence.ngrams.trie import Trie
from episodes._methods.sequence.words.counts import ahead, expected_counts

_VIEWS = (
    (1.9, ((1, 1), (2, 2), (3, 3))),
    (1.9, ((1, 0), (2, 0), (3, 0))),
    (0.75, ((2, 1),)),
)
"""A weight, and ever narrower contexts: an n-gram's length and how far before the gap it starts."""
_CAUTION = 4
_SUREST = 0.99


@dataclass(frozen=True, eq=False)
class Contexts:
    rate: float
    """Boundaries for each step."""
    boundaries: tuple[tuple[Floats, ...], ...]
    """For each context of each view, the boundaries expected at each n-gram."""

    @classmethod
    def learn(cls, trie: Trie, nodes: Ints, starts: Floats) -> "Contexts":
        boundaries = tuple(
            tuple(expected_counts(trie, ahead(nodes[n], back), n, starts) for n, back in view)
            for _, view in _VIEWS
        )
        return cls(float(starts.mean()), boundaries)

    def log_odds(self, trie: Trie, nodes: Ints) -> Floats:
        total = np.zeros(nodes.shape[1])
        for (weight, view), tables in zip(_VIEWS, self.boundaries, strict=True):
            chance = np.full(nodes.shape[1], self.rate)
            for (n, back), boundaries in zip(view, tables, strict=True):
                context = ahead(nodes[n], back)
                seen = np.maximum(trie.count[: len(boundaries)] - 1, 0) + _CAUTION
                chance = (boundaries[context] + _CAUTION * chance) / seen[context]
            total += weight * (_logit(chance) - _logit(np.array(self.rate)))
        return total


def _logit(chance: Floats) -> Floats:
    chance = chance.clip(1 - _SUREST, _SUREST)
    return np.log(chance / (1 - chance))

"""A word is met among many neighbours. A string with always the same one is part of a word."""

import numpy as np

from episodes._arrays import Floats
from episodes._methods.sequence.ngrams.trie import Trie

_CHANCE = 2.0
"""Imagined occurrences with other neighbours: twice the same one may be chance."""
_POWER = 2


def freedom(trie: Trie) -> Floats:
    """For each node, from 0 to 1: how far it escapes its commonest neighbour on either side."""
    free = np.ones(len(trie.count))
    for shorter in (trie.parents, trie.suffix):
        commonest = np.zeros_like(trie.count)
        np.maximum.at(commonest, shorter, trie.count)
        free *= 1 - commonest / (trie.count + _CHANCE)
    free[0] = 1
    return free**_POWER

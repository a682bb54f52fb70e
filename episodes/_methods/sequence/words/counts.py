"""Expected counts of n-grams, each with one occurrence left out."""

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._methods.sequence.ngrams.trie import Trie


def expected_counts(trie: Trie, nodes: Ints, longest: int, weights: Floats) -> Floats:
    """For each n-gram of up to `longest` symbols, the weights summed over its occurrences."""
    size = trie.levels[longest + 1]
    return np.bincount(nodes, weights, size) * others(trie)[:size]


def others(trie: Trie) -> Floats:
    """The share of an n-gram's occurrences that remain when one is left out.

    Without this an occurrence would vouch for itself, and every guess would confirm itself.
    """
    return 1 - 1 / np.maximum(trie.count, 1)


def ahead(values: Array, steps: int) -> Array:
    """The same values, each `steps` steps later."""
    moved = np.zeros_like(values)
    moved[steps:] = values[: max(len(values) - steps, 0)]
    return moved

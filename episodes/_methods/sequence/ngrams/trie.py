"""The papers' n-gram trie, as flat arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Ints, kernel

UNSEEN = 0
"""The root, which also stands for every n-gram that is not in the trie. Its count is 0."""


@dataclass(frozen=True, eq=False)
class Trie:
    """One node for each distinct n-gram, ordered by length and then like a dictionary."""

    levels: Ints
    """The n-grams of length n are the nodes from `levels[n]` up to `levels[n + 1]`."""
    symbol: Ints
    """Each n-gram's last symbol."""
    children: Ints
    """The extensions of node i are the nodes from `children[i]` up to `children[i + 1]`."""
    count: Ints

    def __post_init__(self) -> None:
        # Kernels do not check their indices, and a trie may come from a model file.
        nodes = len(self.count)
        if not (
            len(self.symbol) == len(self.children) - 1 == self.levels[-1] == nodes
            and self.children[0] == 1
            and self.children[-1] == nodes
            and (self.children[1:] >= self.children[:-1]).all()
            and 0 <= self.levels[-2] <= nodes
        ):
            raise ValueError("the arrays of a trie do not fit together")

    @property
    def depth(self) -> int:
        return len(self.levels) - 2

    @cached_property
    def parents(self) -> Ints:
        """Each n-gram without its last symbol."""
        firsts = np.bincount(self.children[1:], minlength=len(self.count) + 1)
        return np.cumsum(firsts[:-1], dtype=np.int32)

    @cached_property
    def suffix(self) -> Ints:
        """Each n-gram without its first symbol."""
        suffix = np.zeros(len(self.count), dtype=np.int32)
        _link(self.symbol, self.children, self.levels, suffix)
        return suffix

    def repeated(self) -> "Trie":
        """Without the n-grams that occur only once, which are most of them."""
        keep = self.count > 1
        keep[0] = True
        number = np.concatenate(([0], np.cumsum(keep)), dtype=np.int32)
        return Trie(
            number[self.levels].astype(np.int64),
            self.symbol[keep],
            number[self.children[np.append(keep, True)]],
            self.count[keep],
        )

    def find(self, symbols: Ints, longest: int) -> Ints:
        """A table whose cell [n, i] is the node of the n symbols from step i on.

        It has a column more than there are symbols, so that every gap has one.
        """
        nodes = np.zeros((longest + 1, len(symbols) + 1), dtype=np.int32)
        _find(self.symbol, self.children, symbols, nodes)
        return nodes


@kernel
def child(symbol: Ints, children: Ints, node: int, wanted: int) -> int:
    """The extension of `node` by one symbol."""
    # Unsigned indices spare numba its test for negative ones.
    first = children[np.uint32(node)]
    left = children[np.uint32(node + 1)] - first
    if left == 0:
        return UNSEEN
    while left > 1:
        half = left >> 1
        first += half if symbol[np.uint32(first + half)] <= wanted else 0
        left -= half
    return first if symbol[np.uint32(first)] == wanted else UNSEEN


@kernel
def _find(symbol: Ints, children: Ints, symbols: Ints, nodes: Ints) -> None:
    for length in range(1, len(nodes)):
        parents, found, wanted = nodes[length - 1], nodes[length], symbols[length - 1 :]
        for step in range(len(wanted)):
            if length == 1 or parents[step] != UNSEEN:
                found[step] = child(symbol, children, parents[step], wanted[step])


@kernel
def _link(symbol: Ints, children: Ints, levels: Ints, suffix: Ints) -> None:
    for node in range(1, levels[-2]):
        for extension in range(children[node], children[node + 1]):
            suffix[extension] = child(symbol, children, suffix[node], symbol[extension])

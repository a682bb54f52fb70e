"""Finding the parts of a stream's windows in a trie, once for each distinct window."""

from typing import NamedTuple

import numpy as np

from episodes._arrays import Ints, kernel
from episodes._methods.sequence.ngrams.sorting import Sorted, sort_steps, symbol_at
from episodes._methods.sequence.ngrams.trie import UNSEEN, Trie, child


class Distinct(NamedTuple):
    """The distinct windows of a stream."""

    at: Ints
    """Which of them starts at each step; -1 where the log ends too soon."""
    steps: Ints
    """Where each of them first starts."""
    prefixes: Ints
    suffixes: Ints
    """Cell [n, i] is the node of the first, or last, n symbols of window i."""


def distinct_windows(trie: Trie, symbols: Ints, size: int) -> Distinct:
    order = sort_steps(symbols, size)
    whole = order.reach == size
    new = whole & (order.shared < size)
    at = np.empty(len(symbols), dtype=np.int32)
    at[order.steps] = np.cumsum(new, dtype=np.int32) * whole - 1
    places = np.flatnonzero(new)
    prefixes, suffixes = np.zeros((2, size + 1, len(places)), dtype=np.int32)
    _find_prefixes(trie.symbol, trie.children, order, prefixes)
    _find_suffixes(trie.symbol, trie.children, trie.suffix, order, places, prefixes, suffixes)
    return Distinct(at, order.steps[places], prefixes, suffixes)


@kernel
def _find_prefixes(symbol: Ints, children: Ints, order: Sorted, prefixes: Ints) -> None:
    size = len(prefixes) - 1
    path = np.zeros(size + 1, dtype=np.int32)
    window = 0
    for place in range(len(order.steps)):
        for n in range(order.shared[place], order.reach[place]):
            lost = n > 0 and path[n] == UNSEEN
            wanted = symbol_at(order, place, n)
            path[n + 1] = UNSEEN if lost else child(symbol, children, path[n], wanted)
        if order.shared[place] < size == order.reach[place]:
            for n in range(1, size + 1):
                prefixes[n, window] = path[n]
            window += 1


@kernel
def _find_suffixes(
    symbol: Ints,
    children: Ints,
    suffix: Ints,
    order: Sorted,
    places: Ints,
    prefixes: Ints,
    suffixes: Ints,
) -> None:
    # Only each window's longest known suffix is searched for; the others are suffixes of that.
    size = len(prefixes) - 1
    for window in range(len(places)):
        length = size
        while length > 0 and prefixes[length, window] == UNSEEN:
            length -= 1
        node = prefixes[length, window]
        for n in range(length, size):
            wanted = symbol_at(order, places[window], n)
            found = child(symbol, children, node, wanted)
            while found == UNSEEN and length > 0:
                node, length = suffix[node], length - 1
                found = child(symbol, children, node, wanted)
            node, length = found, length + (found != UNSEEN)
        suffixes[length, window] = node
    for length in range(size, 1, -1):
        longer, shorter = suffixes[length], suffixes[length - 1]
        for window in range(len(places)):
            shorter[window] |= suffix[np.uint32(longer[window])]

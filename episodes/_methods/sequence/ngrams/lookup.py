"""Finding the parts of a stream's windows in a trie, once for each distinct window."""

from typing import NamedTuple

import numpy as np

from episodes._arrays import Ints, kernel
from episodes._methods.sequence.ngrams.sorting import Sorted, sort_steps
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
    places, at, whole = _number_windows(order, size)
    steps = order.steps[places]
    prefixes = np.zeros((size + 1, len(places)), dtype=np.int32)
    _find_prefixes(trie.symbol, trie.children, order, places, prefixes)
    # The last n symbols of a window are the first n of the one that starts `size - n` steps later.
    suffixes = np.zeros((size + 1, whole), dtype=np.int32)
    following = at.take(steps + 1, mode="clip")
    _follow(prefixes, following, suffixes)
    at[at >= whole] = -1
    return Distinct(at, steps[:whole], prefixes[:, :whole], suffixes)


@kernel
def _number_windows(order: Sorted, size: int) -> tuple[Ints, Ints, int]:
    """Number the distinct whole windows, and after them those that a log's end cuts short.

    Returns each one's place in the order, the number at each step, and how many are whole.
    """
    places = np.empty(len(order.steps) + 1, dtype=np.int32)
    at = np.empty(len(order.steps), dtype=np.int32)
    count = 0
    for place in range(len(at)):
        places[count] = place
        count += (order.reach[place] == size) & (order.shared[place] < size)
        at[np.uint32(order.steps[place])] = count - 1
    whole = count
    for place in range(len(at)):
        if order.reach[place] < size:
            places[count], at[order.steps[place]] = place, count
            count += 1
    return places[:count], at, whole


@kernel
def _find_prefixes(symbol: Ints, children: Ints, order: Sorted, places: Ints, nodes: Ints) -> None:
    for n in range(len(nodes) - 1):
        parents, found = nodes[n], nodes[n + 1]
        keys, shift = order.keys[order.row[n]], order.shift[n]
        node, latest = UNSEEN, -1
        for window in range(len(places)):
            parent = np.int64(parents[window])
            if n == 0 or parent != UNSEEN:
                digit = (keys[np.uint32(places[window])] >> shift) & order.mask
                if parent << 32 | digit != latest:  # In this order, equal prefixes are neighbours.
                    node, latest = child(symbol, children, parent, digit - 1), parent << 32 | digit
                found[window] = node


@kernel
def _follow(prefixes: Ints, following: Ints, suffixes: Ints) -> None:
    size, whole = len(suffixes) - 1, suffixes.shape[1]
    later = np.arange(whole, dtype=np.uint32)
    for n in range(size, 0, -1):
        nodes, found = prefixes[n], suffixes[n]
        for window in range(whole if n < size else 0):
            later[window] = following[later[window]]
        for window in range(whole):
            found[window] = nodes[later[window]]

"""Building a trie. In sorted order, one pass counts the n-grams of every length."""

import numpy as np

from episodes._arrays import Ints, kernel
from episodes._methods.sequence.ngrams.sorting import Sorted, sort_steps, symbol_at
from episodes._methods.sequence.ngrams.trie import Trie


def count_ngrams(symbols: Ints, depth: int) -> Trie:
    """Count every n-gram of up to `depth` symbols that holds no break."""
    order = sort_steps(symbols, depth, with_steps=False)
    sizes = [np.count_nonzero((order.shared <= n) & (order.reach > n)) for n in range(depth)]
    levels = np.cumsum([0, 1, *sizes])
    symbol, count = (np.zeros(levels[-1], dtype=np.int32) for _ in range(2))
    children = np.full(levels[-1] + 1, levels[-1], dtype=np.int32)
    _grow(order, levels, symbol, children, count)
    return Trie(levels, symbol, children, count)


@kernel
def _grow(order: Sorted, levels: Ints, symbol: Ints, children: Ints, count: Ints) -> None:
    latest = levels[1:] - 1
    children[0] = 1
    for place in range(len(order.reach)):
        reach = order.reach[place]
        for n in range(order.shared[place], reach):
            latest[n] += 1
            symbol[latest[n]] = symbol_at(order, place, n)
            children[latest[n]] = latest[n + 1] + 1
        for n in range(reach):
            count[np.uint64(latest[n])] += 1

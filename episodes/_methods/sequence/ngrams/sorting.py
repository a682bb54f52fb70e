"""Sorting a stream's steps by the n-gram that starts at each.

In that order equal n-grams are neighbours and the trie is visited from left to right, so counting
and looking up both read memory in sequence. That, not arithmetic, sets the speed of the core.
"""

from typing import NamedTuple

import numpy as np

from episodes._arrays import Ints, kernel

_DIGIT = 10
"""Bits sorted in one pass."""


class Sorted(NamedTuple):
    """The steps in order, and for each the next few symbols."""

    steps: Ints
    keys: Ints
    """One column for each step. Symbols are packed plus one, so that 0 says the log has ended."""
    row: Ints
    shift: Ints
    mask: int
    """These three say where in a column its n-th symbol is."""
    shared: Ints
    """How many symbols each step has in common with the one before it in this order."""
    reach: Ints
    """How many symbols each step has before its log ends."""


def sort_steps(symbols: Ints, depth: int, *, with_steps: bool = True) -> Sorted:
    """Counting needs only the keys, and is quicker without `steps`."""
    bits = max(int(symbols.max(initial=0)) + 1, 1).bit_length()
    to_a_row = min(63 // bits, depth)
    row, place = np.divmod(np.arange(depth), to_a_row)
    shift = (to_a_row - 1 - place) * bits
    keys = np.zeros((row[-1] + 1, len(symbols)), dtype=np.int64)
    _pack(symbols, row, shift, keys)
    keys, steps = _sorted(keys, to_a_row * bits, len(symbols) if with_steps else 0)
    mask = (1 << bits) - 1
    return Sorted(steps, keys, row, shift, mask, *_compare(keys, row, shift, mask))


def _sorted(keys: Ints, bits: int, step_count: int) -> tuple[Ints, Ints]:
    """The columns in order, and where they came from unless `step_count` is 0.

    NumPy's vectorised sort is the fastest, where a key and its step fit in one integer.
    """
    step_bits = step_count.bit_length()
    if len(keys) == 1 and bits + step_bits <= 63:
        key, steps = keys[0], np.arange(step_count, dtype=np.int32)
        if step_count:
            key <<= step_bits
            key |= steps
        key.sort()
        if step_count:
            np.bitwise_and(key, (1 << step_bits) - 1, out=steps, casting="unsafe")
            key >>= step_bits
        return keys, steps
    order: Ints = np.arange(keys.shape[1], dtype=np.int32)
    for key in keys[::-1]:
        _, order = _radix_sort(key[order], order, bits)
    return keys.take(order, axis=1), order


@kernel
def symbol_at(order: Sorted, place: int, n: int) -> int:
    return ((order.keys[order.row[n], place] >> order.shift[n]) & order.mask) - 1


@kernel
def _pack(symbols: Ints, row: Ints, shift: Ints, keys: Ints) -> None:
    for n in range(len(row)):
        key, ahead, places = keys[row[n]], symbols[n:], shift[n]
        for step in range(len(ahead)):
            key[step] |= (ahead[step] + 1) << places


@kernel
def _radix_sort(keys: Ints, steps: Ints, bits: int) -> tuple[Ints, Ints]:
    """A stable sort, which uses both arrays as working space."""
    next_keys, next_steps = np.empty_like(keys), np.empty_like(steps)
    mask = (1 << _DIGIT) - 1
    for shift in range(0, bits, _DIGIT):
        places = np.zeros(mask + 2, dtype=np.uint32)
        for i in range(len(keys)):
            places[((keys[i] >> shift) & mask) + 1] += 1
        for digit in range(mask):
            places[digit + 1] += places[digit]
        for i in range(len(keys)):
            digit = (keys[i] >> shift) & mask
            place = places[digit]
            places[digit] += 1
            next_keys[place], next_steps[place] = keys[i], steps[i]
        keys, next_keys, steps, next_steps = next_keys, keys, next_steps, steps
    return keys, steps


@kernel
def _compare(keys: Ints, row: Ints, shift: Ints, mask: int) -> tuple[Ints, Ints]:
    shared = np.zeros(keys.shape[1], dtype=np.int8)
    reach = np.zeros(keys.shape[1], dtype=np.int8)
    for n in range(len(row)):
        key, places = keys[row[n]], shift[n]
        for i in range(len(key)):
            reach[i] += (reach[i] == n) & ((key[i] >> places) & mask != 0)
        later, same = key[1:], shared[1:]
        for i in range(len(later)):
            same[i] += (same[i] == n) & ((key[i] ^ later[i]) >> places == 0)
    return shared, reach

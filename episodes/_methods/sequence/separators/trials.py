"""What one more separator would change. Only the tokens that it touches are counted again."""

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.sequence.separators import formula
from episodes._methods.sequence.separators.tokens import (
    Spelled,
    Tokens,
    key_of,
    recount,
    recount_letters,
)

_WORD, _SEPARATOR = 0, 1
_KEY, _CHANGE = 0, 3
_SUMS = len(formula.SUMS)


@kernel
def try_each(text: Spelled, tokens: Tokens, candidates: Ints) -> Floats:
    """For each candidate, the change in the formula's sums if it became a separator."""
    sums = np.zeros((len(candidates), 2, _SUMS))
    for trial, symbol in enumerate(candidates):
        steps = text.steps[text.firsts[symbol] : text.firsts[symbol + 1]]
        letters = np.zeros_like(tokens.letters)
        for key, start, stop, change in _net(text, _touched(text, tokens, steps)):
            place = min(np.searchsorted(tokens.keys, key), len(tokens.keys) - 1)
            count = tokens.counts[place] if tokens.keys[place] == key else 0
            word = text.symbols[start:stop]
            recount(word, count, count + change, sums[trial, key & 1], letters[key & 1])
        recount_letters(tokens.letters, letters, sums[trial])
    return sums


@kernel
def _touched(text: Spelled, tokens: Tokens, steps: Ints) -> Ints:
    """The tokens that go and come if these steps become separators: side, start, stop and ±1."""
    edges, at, length = tokens.edges, tokens.at, len(text.symbols)
    rows = np.empty((6 * len(steps), 4), dtype=np.int64)
    n, done, gone, i = 0, 0, -1, 0
    while i < len(steps):
        # The new separator word reaches over the old ones beside it, and over further steps.
        start = stop = steps[i]
        if start > 0 and tokens.is_separator[text.symbols[start - 1]]:
            start = edges[at[start - 1]]
            rows[n], n = (_SEPARATOR, start, stop, -1), n + 1
        while i < len(steps) and steps[i] == stop:
            if at[stop] != gone:
                gone = at[stop]
                rows[n], n = (_WORD, edges[gone], edges[gone + 1], -1), n + 1
            stop, i = stop + 1, i + 1
            if stop < length and tokens.is_separator[text.symbols[stop]]:
                rows[n], n = (_SEPARATOR, stop, edges[at[stop] + 1], -1), n + 1
                stop = edges[at[stop] + 1]
        rows[n], n = (_SEPARATOR, start, stop, 1), n + 1
        # What is left of a word that it cut into, on either side.
        if start > done and at[start - 1] == at[start]:
            rows[n], n = (_WORD, max(edges[at[start]], done), start, 1), n + 1
        if stop < length and at[stop] == gone and (i == len(steps) or at[steps[i]] != gone):
            rows[n], n = (_WORD, stop, edges[gone + 1], 1), n + 1
        done = stop
    return rows[:n]


@kernel
def _net(text: Spelled, rows: Ints) -> Ints:
    """One row for each distinct token: its key, an occurrence, and the change in its count."""
    size = 2
    while size < 2 * len(rows):
        size *= 2
    table = np.full(size, -1, dtype=np.int32)
    distinct = 0
    for row in range(len(rows)):
        side, start, stop, change = rows[row, 0], rows[row, 1], rows[row, 2], rows[row, 3]
        key = key_of(text, start, stop, side)
        slot = (key >> 32) & (size - 1)
        while table[slot] >= 0 and rows[table[slot], _KEY] != key:
            slot = (slot + 1) & (size - 1)
        if table[slot] < 0:
            table[slot] = distinct
            rows[distinct], distinct = (key, start, stop, 0), distinct + 1
        rows[table[slot], _CHANGE] += change
    return rows[:distinct]

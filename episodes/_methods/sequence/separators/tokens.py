"""A text cut into words and separator words, under one choice of separators."""

from typing import NamedTuple

import numpy as np

from episodes._arrays import Array, Bools, Floats, Ints, kernel
from episodes._methods.sequence.separators import formula
from episodes._methods.sequence.separators.formula import list_bits, times_log

_BASE = np.uint64(0x9E3779B97F4A7C15)


class Spelled(NamedTuple):
    """A text, indexed so that any stretch's hash and any symbol's steps are at hand."""

    symbols: Ints
    hashes: Array
    powers: Array
    steps: Ints
    firsts: Ints
    """Symbol s stands at `steps[firsts[s] : firsts[s + 1]]`."""

    @classmethod
    def of(cls, symbols: Ints) -> "Spelled":
        symbols = symbols.astype(np.int32)
        firsts = np.concatenate(([0], np.cumsum(np.bincount(symbols))))
        return cls(symbols, *_prefix_hashes(symbols), np.argsort(symbols, kind="stable"), firsts)


class Tokens(NamedTuple):
    is_separator: Bools
    edges: Ints
    """Token i runs from `edges[i]` to `edges[i + 1]`."""
    at: Ints
    """The token of each step."""
    keys: Ints
    counts: Ints
    """The distinct tokens' keys, in order, and how often each occurs."""
    letters: Ints
    """How often each symbol occurs in the distinct words, and in the distinct separator words."""


def tokenise(text: Spelled, is_separator: Bools) -> tuple[Tokens, Floats]:
    """The tokens, and their sums for the formula."""
    sides = is_separator[text.symbols]
    edges = np.flatnonzero(np.concatenate(([True], sides[1:] != sides[:-1], [True])))
    at = np.repeat(np.arange(len(edges) - 1, dtype=np.int32), np.diff(edges))
    keys, examples, counts = np.unique(
        _keys(text, edges, sides), return_index=True, return_counts=True
    )
    sums = np.zeros((2, len(formula.SUMS)))
    none = np.zeros((2, len(is_separator)), dtype=np.int64)
    letters = none.copy()
    _add_words(text, edges[examples], edges[examples + 1], keys, counts, sums, letters)
    recount_letters(none, letters, sums)
    return Tokens(is_separator, edges, at, keys, counts, letters), sums


@kernel
def key_of(text: Spelled, start: int, stop: int, side: int) -> int:
    """A 63-bit hash of the stretch, and a last bit that is set for a separator word."""
    mixed = text.hashes[stop] - text.hashes[start] * text.powers[stop - start]
    mixed = (mixed ^ (mixed >> np.uint64(32))) * _BASE
    return int(np.int64(mixed) & -2 | side)


@kernel
def recount(word: Ints, before: int, after: int, sums: Floats, letters: Ints) -> None:
    """Change one lexicon's sums and letter counts for a word whose count changes."""
    sums[formula.TOKENS] += after - before
    sums[formula.TOKEN_LOGS] += times_log(float(after)) - times_log(float(before))
    entered = int(after > 0) - int(before > 0)
    if entered:
        sums[formula.TYPES] += entered
        sums[formula.LENGTH_BITS] += entered * list_bits(float(len(word)))
        sums[formula.LETTERS] += entered * len(word)
        for symbol in word:
            letters[symbol] += entered


@kernel
def recount_letters(before: Ints, changes: Ints, sums: Floats) -> None:
    for side in range(2):
        for symbol in range(before.shape[1]):
            if changes[side, symbol]:
                old = float(before[side, symbol])
                gain = times_log(old + changes[side, symbol]) - times_log(old)
                sums[side, formula.LETTER_LOGS] += gain


@kernel
def _add_words(
    text: Spelled, starts: Ints, stops: Ints, keys: Ints, counts: Ints, sums: Floats, letters: Ints
) -> None:
    for i in range(len(keys)):
        side = keys[i] & 1
        recount(text.symbols[starts[i] : stops[i]], 0, counts[i], sums[side], letters[side])


@kernel
def _keys(text: Spelled, edges: Ints, sides: Bools) -> Ints:
    keys = np.empty(len(edges) - 1, dtype=np.int64)
    for i in range(len(keys)):
        keys[i] = key_of(text, edges[i], edges[i + 1], int(sides[edges[i]]))
    return keys


@kernel
def _prefix_hashes(symbols: Ints) -> tuple[Array, Array]:
    hashes = np.zeros(len(symbols) + 1, dtype=np.uint64)
    powers = np.ones(len(symbols) + 1, dtype=np.uint64)
    for step in range(len(symbols)):
        hashes[step + 1] = hashes[step] * _BASE + np.uint64(symbols[step] + 1)
        powers[step + 1] = powers[step] * _BASE
    return hashes, powers

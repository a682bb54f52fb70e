"""Numbering the distinct strings among many that lie in one buffer."""

import numpy as np

from episodes._arrays import Array, Ints

_WORD = 8
_MANY, _SHORT = 100, 24
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(_WORD + 1)], np.uint64)

_Words = list[tuple[Ints | slice, Array]]


def distinct_strings(buffer: bytes, starts: Ints, lengths: Ints) -> tuple[Ints, tuple[str, ...]]:
    """A code for each string, and the strings by code. `buffer` has 8 spare bytes at its end.

    Strings are told apart by a hash of their words, and then compared in full.
    """
    words = _words(buffer, starts, lengths)
    firsts: Ints
    codes: Ints
    if (lengths == lengths[0]).all() and all((each == each[0]).all() for _, each in words):
        firsts, codes = np.zeros(1, np.intp), np.zeros(len(starts), np.int32)
    else:
        firsts, codes = _grouped(_hashes(words, lengths))
        if not _are_equal(words, lengths, firsts[codes]):
            firsts, codes = np.arange(len(starts)), np.arange(len(starts), dtype=np.int32)
    return codes, tuple(_texts(buffer, starts[firsts], lengths[firsts]))


def _texts(buffer: bytes, starts: Ints, lengths: Ints) -> list[str]:
    """Many short ones, such as measurements, are joined and decoded at one go."""
    ends = np.cumsum(lengths + 1)
    if len(starts) > _MANY and ends[-1] < _SHORT * len(starts):
        places = np.arange(ends[-1]) + np.repeat(starts + lengths + 1 - ends, lengths + 1)
        joined = np.frombuffer(buffer, np.uint8)[places]
        joined[ends - 1] = 0
        *texts, _ = joined.tobytes().decode(errors="replace").split("\0")
        if len(texts) == len(starts):
            return texts
    spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
    return [buffer[start:stop].decode(errors="replace") for start, stop in spans]


def _words(buffer: bytes, starts: Ints, lengths: Ints) -> _Words:
    """For the first 8 bytes, the next 8 and so on: which strings reach them, and those bytes."""
    at_each_byte: Array = np.ndarray((len(buffer) - _WORD + 1,), "<u8", buffer, 0, (1,))
    words: _Words = []
    shortest = int(lengths.min())
    for offset in range(0, int(lengths.max()), _WORD):
        reach = slice(None) if offset < shortest else np.flatnonzero(lengths > offset)
        mask = _MASKS[np.minimum(lengths[reach] - offset, _WORD)]
        words.append((reach, at_each_byte[starts[reach] + offset] & mask))
    return words


def _hashes(words: _Words, lengths: Ints) -> Array:
    hashes = lengths.astype(np.uint64) * _MIXER
    for reach, word in words:
        mixed = (hashes[reach] ^ word) * _MIXER
        hashes[reach] = mixed ^ (mixed >> np.uint64(29))
    return hashes


def _grouped(hashes: Array) -> tuple[Ints, Ints]:
    """One member of each group of equal hashes, and the group of each."""
    distinct, codes = np.unique(hashes, return_inverse=True)
    members = np.empty(len(distinct), np.intp)
    members[codes] = np.arange(len(codes))
    return members, codes.astype(np.int32)


def _are_equal(words: _Words, lengths: Ints, others: Ints) -> bool:
    column = np.zeros(len(lengths), np.uint64)
    for reach, word in words:
        column[reach] = word
        if (column[others[reach]] != word).any():
            return False
    return bool((lengths[others] == lengths).all())

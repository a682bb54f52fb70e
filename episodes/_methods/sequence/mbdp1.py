"""Brent's MBDP-1: parse one utterance at a time, and add its words to the lexicon.

A text's lines are its utterances. Long lines, and logs that have none, are parsed a stretch at a
time, each stretch starting again from the last word of the one before.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from episodes._arrays import Bools, Floats, Ints, kernel
from episodes._errors import SettingsError
from episodes._methods.sequence.corpus import BREAK, edges, joined, varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.model import StreamModel
from episodes._methods.sequence.ngrams.counting import count_ngrams
from episodes._methods.sequence.ngrams.trie import UNSEEN, Trie
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.sequence.votes import Voters
from episodes._methods.threads import in_threads
from episodes._methods.types import Goal, Segmentation, Streams

_LONGEST = 16
"""Symbols in a word."""
_STRETCH = 128
_TOKENS, _TYPES, _SPELLED = range(3)


class _Counts(NamedTuple):
    words: Ints
    letters: Ints
    totals: Ints


@dataclass(frozen=True, eq=False)
class Lexicon:
    trie: Trie
    words: Ints
    """How often each node has been taken for a word."""
    letters: Ints
    """How often each symbol occurs in the distinct words, plus one. Unseen symbols come last."""


@dataclass(frozen=True, eq=False)
class Mbdp1(StreamModel):
    streams: tuple[int, ...]
    lexicons: tuple[Lexicon, ...]

    def predict(self, log: Streams, goal: Goal) -> Segmentation:
        _refuse(goal)

        def vote(place: int, symbols: Ints) -> Floats:
            cuts = _read(self.lexicons[place], symbols, _line_starts(log), learning=False)
            return cuts.astype(np.float32)[None]

        voters = Voters(self.streams, ("mbdp1",), vote, most=1, separately=True)
        return voters.segment(log, Cut("threshold", 0.5), goal)


def fit(corpus: Sequence[Streams], options: VotingOptions, goal: Goal) -> Mbdp1:
    _refuse(goal)
    lines = np.concatenate([np.append(_line_starts(log), True) for log in corpus])[:-1]

    def learn_stream(stream: int) -> Lexicon:
        symbols = joined(corpus, stream)
        trie = count_ngrams(symbols, _LONGEST)
        letters = np.zeros(symbols.max() + 2, dtype=np.int64)
        letters[symbols[symbols != BREAK]] = 1
        lexicon = Lexicon(trie, np.zeros_like(trie.count), letters)
        _read(lexicon, symbols, lines | edges(symbols), learning=True)
        return lexicon

    streams = varying(corpus)
    return Mbdp1(streams, tuple(in_threads(learn_stream, streams)))


def _refuse(goal: Goal) -> None:
    if goal != Goal():
        raise SettingsError("mbdp1 has no votes to rank, so it takes neither length nor count")


def _line_starts(log: Streams) -> Bools:
    starts = np.zeros(log.steps, dtype=np.bool_)
    starts[:1] = True
    if log.lines is not None:
        starts[log.lines[log.lines < log.steps]] = True
    return starts


def _read(lexicon: Lexicon, symbols: Ints, lines: Bools, *, learning: bool) -> Bools:
    words, letters = lexicon.words, lexicon.letters
    totals = np.array([words.sum(), np.count_nonzero(words), letters.sum()], dtype=np.int64)
    nodes = lexicon.trie.find(symbols, _LONGEST)
    known = np.minimum(symbols, np.int32(len(letters) - 1))
    ends = np.append(np.flatnonzero(lines)[1:], len(symbols))
    return _read_lines(_Counts(words, letters, totals), known, nodes, ends, learning)


@kernel
def _read_lines(counts: _Counts, symbols: Ints, nodes: Ints, ends: Ints, learning: bool) -> Bools:
    cuts = np.zeros(len(symbols), dtype=np.bool_)
    start = 0
    for end in ends:
        while start < end and symbols[start] != BREAK:
            stop = min(start + _STRETCH, end)
            lengths = _parse(counts, symbols, nodes, start, stop)
            if stop < end:
                stop -= lengths[stop - start]
            step = stop
            while step > start:
                length = lengths[step - start]
                step -= length
                cuts[step] = True
                if learning:
                    _note(counts, nodes[length, step], symbols[step : step + length])
            start = stop
        start = end
    return cuts


@kernel
def _note(counts: _Counts, node: int, word: Ints) -> None:
    if counts.words[node] == 0:
        counts.totals[_TYPES] += 1
        counts.totals[_SPELLED] += len(word)
        for symbol in word:
            counts.letters[symbol] += 1
    counts.words[node] += 1
    counts.totals[_TOKENS] += 1


@kernel
def _parse(counts: _Counts, symbols: Ints, nodes: Ints, start: int, stop: int) -> Ints:
    """For each prefix of the stretch, the length of the last word in its likeliest parse.

    Words are scored by Brent's relative probability, as if each were the next token, number k. A
    known word, now seen f times, has f/k ((f-1)/f)². A new one, the n-th, has 6/π² n/k ((n-1)/n)²
    times the probability of its spelling.
    """
    k, n = counts.totals[_TOKENS] + 1, counts.totals[_TYPES] + 1
    spelled = counts.totals[_SPELLED] + n
    ending = n / spelled
    new = np.log(6 / np.pi**2 * n / k * (max(n - 1, 1) / n) ** 2 * ending / (1 - ending))
    spelling = np.zeros(stop - start + 1)
    best = np.full(stop - start + 1, -np.inf)
    best[0] = 0
    lengths = np.zeros(stop - start + 1, dtype=np.int64)
    for end in range(1, stop - start + 1):
        letter = max(counts.letters[symbols[start + end - 1]], 1)
        spelling[end] = spelling[end - 1] + np.log(letter / spelled)
        for length in range(1, min(end, _LONGEST) + 1):
            node = nodes[length, start + end - length]
            if node != UNSEEN and counts.words[node]:
                f = counts.words[node] + 1
                score = np.log(f / k * ((f - 1) / f) ** 2)
            else:
                score = new + spelling[end] - spelling[end - length]
            if best[end - length] + score > best[end]:
                best[end], lengths[end] = best[end - length] + score, length
    return lengths

"""The systems that the papers compare with: Sequitur and MBDP-1."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._methods.sequence import mbdp1
from episodes._methods.sequence.grammar import infer_grammar
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.types import Goal
from tests.methods.sequence import twins
from tests.methods.sequence.samples import babble, corpus_text, f1, run, streams


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(1, 5)), min_size=1, max_size=80))
def test_the_grammar_spells_the_sequence_and_keeps_both_of_sequiturs_rules(runs):
    symbols = [symbol for symbol, length in runs for _ in range(length)]
    rules = infer_grammar(symbols)

    def expand(item):
        return [item] if item >= 0 else [s for part in rules[item] for s in expand(part)]

    assert expand(-1) == symbols
    uses = Counter(item for body in rules.values() for item in body)
    assert all(uses[rule] >= 2 and len(rules[rule]) >= 2 for rule in rules if rule != -1)
    first = {}
    for rule, body in rules.items():
        for place, pair in enumerate(pairwise(body)):
            assert first.setdefault(pair, (rule, place)) in {(rule, place), (rule, place - 1)}


@pytest.mark.parametrize(
    ("depth", "expected"),
    [(1, "abcdbc abcdbc"), (2, "a bc d bc a bc d bc"), (3, " ".join("abcdbc" * 2))],
)
def test_sequitur_expands_to_the_chosen_level(depth, expected):
    text = "abcdbcabcdbc"
    parts = twins.segments(text, run("sequitur", streams(text), depth=depth).boundaries)
    assert ["".join(part) for part in parts] == expected.split()


def test_sequitur_on_orwell(data):
    text, true = corpus_text(data, "orwell", 50_000)
    assert f1(run("sequitur", streams(text)).boundaries, true) == pytest.approx(0.58, abs=0.01)


def lines_of(*lines):
    return streams("".join(lines), lines=np.cumsum([0, *map(len, lines)])[:-1])


def test_mbdp1_finds_a_new_word_beside_a_known_one():
    log = lines_of(*["look"] * 3, "lookhere", "here", "comehere", "come", "comelook")
    assert run("mbdp1", log).boundaries.tolist() == [4, 8, 12, 16, 20, 24, 28, 32, 36, 40]


def slow_mbdp1(lines):
    """The lexicon after trying every parse of every line."""
    words, letters = Counter(), Counter(set("".join(lines)))

    def probability(word):
        k, n, f = words.total() + 1, len(words) + 1, words[word] + 1
        if word in words:
            return f / k * ((f - 1) / f) ** 2
        total = letters.total() + n
        spelling = n / (total - n) * math.prod(letters[c] / total for c in word)
        return 6 / math.pi**2 * n / k * (max(n - 1, 1) / n) ** 2 * spelling

    def parses(line):
        yield [line]
        yield from ([line[:k], *rest] for k in range(1, len(line)) for rest in parses(line[k:]))

    for line in lines:
        for word in max(parses(line), key=lambda parse: math.prod(map(probability, parse))):
            letters.update("" if word in words else word)
            words[word] += 1
    return words


def test_mbdp1_matches_the_twin():
    text, _, starts = babble(60, vocabulary=("do", "ug", "cat", "is", "the"))
    lines = ["".join(line)[:9] for line in twins.segments(text, starts[1:])]
    [lexicon] = mbdp1.fit([lines_of(*lines)], VotingOptions(), Goal()).lexicons
    expected = slow_mbdp1(lines)
    assert lexicon.words.sum() == expected.total()
    for word, count in expected.items():
        node = lexicon.trie.find(streams(word).symbols[0].astype(np.int32), len(word))[-1, 0]
        assert lexicon.words[node] == count

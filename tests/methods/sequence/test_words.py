import math
from itertools import pairwise, product

import numpy as np
import pytest

import episodes
from episodes._methods.sequence.words import is_text_like
from episodes._methods.sequence.words.lattice import Weights, read
from tests.methods.sequence.samples import babble, corpus_text, f1, run, streams


@pytest.mark.parametrize("steps", [1, 2, 5, 9])
def test_the_lattice_matches_a_sum_over_every_reading(steps):
    random, longest = np.random.default_rng(steps), 4
    nodes = random.integers(6, size=(longest + 1, steps), dtype=np.int32)
    gap, first, further, last, size = random.random((5, steps))
    weights = Weights(gap, *random.random((2, 6)), first, further, last, size)

    def weight(start, stop):
        new = first[start] * math.prod(further[start + 1 : stop]) * last[stop - 1]
        node = nodes[stop - start, start]
        word = weights.free[node] * (weights.known[node] + new)
        return gap[start] * word * math.exp(-(size[start:stop].sum() ** 2))

    expected = np.zeros((longest + 1, steps))
    for cuts in product((False, True), repeat=steps - 1):
        words = list(pairwise([0, *(np.flatnonzero(cuts) + 1), steps]))
        if all(stop - start <= longest for start, stop in words):
            for start, stop in words:
                expected[stop - start, start] += math.prod(weight(*word) for word in words)
    expected /= expected[:, 0].sum()
    reading = read(np.zeros(steps, dtype=np.int32), nodes, weights)
    assert np.allclose(reading.words, expected, atol=1e-6)
    assert np.allclose(reading.starts, expected.sum(axis=0), atol=1e-6)


@pytest.mark.parametrize(
    ("alphabet", "lengths", "vocabulary"),
    [(6, (4, 8), 30), (26, (2, 10), 60), (26, (9, 15), 20), (3000, (1, 2), 400)],
    ids=["few symbols", "like letters", "long words", "like Chinese"],
)
def test_made_up_languages(alphabet, lengths, vocabulary):
    random = np.random.default_rng(0)
    words = [
        "".join(map(chr, random.integers(alphabet, size=length)))
        for length in random.integers(*lengths, size=vocabulary, endpoint=True)
    ]
    text, true, _ = babble(3000, vocabulary=words)
    assert is_text_like([streams(text)])
    assert f1(run("words", streams(text)).boundaries, true) > 0.97


def test_line_ends_are_not_used():
    text, _, lines = babble()
    with_lines = run("words", streams(text, lines=lines))
    assert np.array_equal(with_lines.votes, run("words", streams(text)).votes)


@pytest.mark.parametrize(
    ("name", "letters", "as_written", "least"),
    [
        ("orwell", None, False, 0.88),
        ("br87", None, True, 0.93),
        ("br87", None, False, 0.92),
        ("zarathustra", 30_000, False, 0.82),
        ("twain", 3000, False, 0.7),
    ],
)
def test_public_texts(data, name, letters, as_written, least):
    text, true = corpus_text(data, name, letters, as_written=as_written)
    assert is_text_like([streams(text)])
    assert f1(run("words", streams(text)).boundaries, true) >= least


def test_auto_finds_the_words_in_an_array():
    text, true, _ = babble()
    assert f1(episodes.segment(streams(text).symbols[0]).boundaries, true) > 0.99


def test_what_is_not_text_like():
    random = np.random.default_rng(0)
    noise = random.integers(12, size=3000)
    for symbols in (
        noise,
        np.repeat(noise[:300], 10),
        noise + 12 * (np.arange(3000) // 250 % 2),
        np.concatenate([np.tile(cycle, 100) for cycle in ([0, 1, 2], [3, 4, 5, 6], [0, 1, 2])]),
        np.zeros(100, dtype=int),
        [1],
    ):
        assert not is_text_like([streams(symbols)])
    assert not is_text_like([streams(*[babble()[0]] * 2)])

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import episodes
from episodes._cli.group import commands
from episodes._methods.sequence.separators import learn_separators
from episodes._methods.sequence.separators.formula import bits
from episodes._methods.sequence.separators.scoring import precision_and_recall
from episodes._methods.sequence.separators.tokens import Spelled, tokenise
from episodes._methods.sequence.separators.trials import try_each
from tests.methods.sequence import twins


def prose(words=1500):
    random = np.random.default_rng(0)
    vocabulary = ["".join(random.choice(list("abcdefgh"), n)) for n in random.integers(2, 7, 40)]
    gaps = random.choice([" ", " ", " ", "$ ", "\n"], words)
    return "".join(
        word + gap for word, gap in zip(random.choice(vocabulary, words), gaps, strict=True)
    )


def call(*arguments):
    return CliRunner().invoke(commands, ["separators", *map(str, arguments)])


@given(st.lists(st.integers(0, 4), min_size=1, max_size=60), st.sets(st.integers(0, 4)))
@pytest.mark.slow
def test_updated_counts_match_tokenising_again(symbols, separators):
    symbols = np.unique(symbols, return_inverse=True)[1]
    is_separator = np.isin(np.arange(symbols.max() + 1), list(separators))
    text = Spelled.of(symbols)
    tokens, sums = tokenise(text, is_separator)
    assert bits(sums) == pytest.approx(twins.separator_bits(symbols, separators))
    candidates = np.flatnonzero(~is_separator)
    for candidate, change in zip(candidates, try_each(text, tokens, candidates), strict=True):
        expected = twins.separator_bits(symbols, {*separators, candidate})
        assert bits(sums + change) == pytest.approx(expected)


@pytest.mark.slow
def test_the_search_is_greedy_and_stops_when_nothing_helps():
    text = [*map(ord, prose(400))]
    learned = learn_separators(np.array(text))
    assert learned.symbols
    for n, length in enumerate(learned.bits):
        so_far = set(learned.symbols[:n])
        assert length == pytest.approx(twins.separator_bits(text, so_far))
        best = min(twins.separator_bits(text, {*so_far, other}) for other in set(text) - so_far)
        assert min(best, length) == pytest.approx(learned.bits[min(n + 1, len(learned.symbols))])


def test_a_hit_changes_the_same_way_in_both():
    text = np.array(list("ab, cd"))
    assert precision_and_recall(text == " ", np.isin(text, [",", " "])) == (0.5, 0.5)


def test_a_text_is_tokenised_with_the_result():
    text = prose()
    found = episodes.separators(text)
    assert set(found.separators) == {" ", "\n", "$"}
    assert (found.precision[-1], found.recall[-1]) == (1, 1)
    assert found.tokens == text.replace("$", "").split()
    assert [text[start:end] for start, end in found.spans] == found.tokens
    assert found.split("new$ words\r\nhere") == ["new", "words", "here"]


def test_a_logs_idle_state_is_found_however_long_states_last():
    random = np.random.default_rng(0)
    jobs = [["reach", "grip", "lift"], ["reach", "push"], ["scan", "lift", "grip", "push"]]
    states = [state for job in random.integers(3, size=150) for state in ("idle", *jobs[job])]
    states = np.repeat(states, random.integers(2, 9, len(states)))
    times = np.arange(len(states)) / 10
    found = episodes.separators(pd.DataFrame({"time": times, "state": states}))
    assert (found.separators, found.precision) == (("idle",), None)
    assert set(found.tokens) == {" ".join(job) for job in jobs}
    assert found.spans[0, 0] == pytest.approx(times[np.argmax(states != "idle")])


def test_noise_has_no_idle_states():
    assert not episodes.separators(np.random.default_rng(0).integers(300, size=600)).separators


@pytest.mark.parametrize(
    ("name", "first", "precision", "recall"),
    [("twain", " \n.,", 0.995, 0.960), ("zarathustra", " \n,.", 1.0, 0.997)],
)
def test_public_texts(data, name, first, precision, recall):
    text = (data / "text" / f"{name}.txt").read_text(encoding="latin-1")[:200_000]
    found = episodes.separators(text)
    assert found.separators[:4] == tuple(first)
    assert (found.precision[-1], found.recall[-1]) == pytest.approx((precision, recall), abs=0.002)


def test_the_command(tmp_path):
    path = tmp_path / "$a$.txt"
    path.write_text(prose())
    assert json.loads(call(path, "--json").stdout)["separators"][0] == " "
    assert call(path, "--plot", tmp_path / "curve.png").stdout.splitlines()[1].endswith("space")
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")
    word = prose().replace("$", " ").split()[0]
    assert call(path, "--split").stdout.startswith(f"0\t{len(word)}\t{word}\n")
    assert call(path, "--plot", "curve.bmp").exit_code == 2
    assert call(tmp_path / "missing.txt").exit_code == 1

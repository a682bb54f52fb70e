"""What every method on symbol streams promises, beyond the contract of all methods."""

import numpy as np
import pytest

from episodes._errors import SettingsError
from episodes._methods.table import METHODS
from episodes._methods.types import Goal
from tests.methods.checks import check_shape
from tests.methods.sequence.samples import FITS, babble, f1, run, streams

pytestmark = pytest.mark.parametrize("method", FITS)

TEXT, STARTS, LINES = babble()
LOG = streams(TEXT, lines=LINES)
MIN_F1 = {"sequitur": 0.3}
"""Sequitur's top rule holds whole phrases, so it misses most boundaries even here."""


def test_finds_obvious_words_and_leaves_its_input_alone(method):
    log = streams(TEXT, lines=LINES)
    log.symbols.flags.writeable = False
    found = run(method, log)
    check_shape(found, len(TEXT))
    assert f1(found.boundaries, STARTS) > MIN_F1.get(method, 0.85)
    assert all(reason.channels == ("stream 0",) and reason.experts for reason in found.reasons)


def test_the_numbers_of_the_symbols_do_not_matter(method):
    renamed = streams(200_000 - 1000 * LOG.symbols[0], lines=LINES)
    assert f1(run(method, renamed).boundaries, run(method, LOG).boundaries) > 0.99


def test_a_constant_log_is_one_episode(method):
    constant = streams("t" * 60)
    for corpus in ([constant], [LOG, constant]):
        found = run(method, constant, corpus=corpus)
        check_shape(found, 60)
        assert not len(found.boundaries)


@pytest.mark.parametrize("text", ["a", "ab", "aab", "abcdefgh", "ababababababababab"])
def test_tiny_logs(method, text):
    check_shape(run(method, streams(text)), len(text))
    check_shape(run(method, streams(text), corpus=[streams("t"), streams(TEXT[:99])]), len(text))


def test_votes_of_several_streams_are_summed(method):
    one = run(method, LOG)
    several = run(method, streams(TEXT, "x" * len(TEXT), TEXT.upper(), lines=LINES))
    assert f1(several.boundaries, one.boundaries) > 0.99
    assert {reason.channels for reason in several.reasons} <= {
        ("stream 0", "stream 2"),
        ("stream 2", "stream 0"),
    }


def test_learns_from_some_logs_and_cuts_another_with_unseen_symbols(method):
    corpus = [streams(text, lines=lines) for text, _, lines in (babble(200, s) for s in (1, 2))]
    log = streams(TEXT + "zzyzx", lines=LINES)
    found = run(method, log, corpus=corpus)
    check_shape(found, log.steps)
    assert f1(found.boundaries, STARTS) > MIN_F1.get(method, 0.85)


@pytest.mark.parametrize(
    ("goal", "episodes"),
    [(Goal(count=1), 1), (Goal(count=37), 37), (Goal(length=10), 60), (Goal(count=9999), 600)],
)
def test_honours_a_goal_or_refuses_it(method, goal, episodes):
    log = streams(TEXT[:600])
    if method == "mbdp1":
        with pytest.raises(SettingsError, match="neither length nor count"):
            run(method, log, goal)
        return
    found = run(method, log, goal)
    check_shape(found, 600)
    assert len(found.boundaries) + 1 == episodes
    if 1 < episodes < 100:
        assert np.isin(found.boundaries, STARTS).mean() > 0.6


def test_every_accepted_option_has_an_effect(method):
    log = streams(babble(150, vocabulary=("the", "then", "he", "hen", "ten", "net", "at"))[0])
    usual = run(method, log).boundaries
    changes = {"window": 2, "threshold": 100, "experts": ("entropy",), "depth": 2}
    for name, value in changes.items():
        changed = not np.array_equal(run(method, log, **{name: value}).boundaries, usual)
        assert changed == (name in METHODS[method].accepts), name


def test_streams_that_mostly_disagree_are_still_cut(method):
    texts = [babble(300, seed)[0][:1500] for seed in range(5)]
    assert len(run(method, streams(*texts)).boundaries) > 30

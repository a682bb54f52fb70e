import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import episodes
from episodes._errors import SettingsError
from episodes._methods.sequence import sliding, voting
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.mdl import description_length
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.types import Goal
from tests.methods.sequence import twins
from tests.methods.sequence.samples import babble, corpus_text, f1, run, sequences, streams

TEXT, STARTS, _ = babble()
varied = sequences.filter(lambda log: len(set(log)) > 1)


def cuts(rule, parameter, votes):
    return np.flatnonzero(Cut(rule, parameter)(np.array(votes))).tolist()


@given(st.lists(varied, min_size=1, max_size=2), varied, st.integers(2, 5))
def test_votes_match_the_twin(logs, new, window):
    for log in (logs[0], new):
        found = run("voting", streams(log), corpus=[*map(streams, logs)], window=window)
        fewest, most = twins.votes(logs, log, window)
        assert ((fewest <= found.votes) & (found.votes <= most)).all()


def test_batches_do_not_change_the_votes(monkeypatch):
    whole = run("voting", streams(TEXT)).votes
    monkeypatch.setattr(sliding, "_BATCH", 50)
    assert np.array_equal(run("voting", streams(TEXT)).votes, whole)


def test_the_papers_first_window(data):
    """Entropy cuts `itw` after `it`, and frequency after `itw`."""
    orwell = [streams(corpus_text(data, "orwell", 10_000)[0])]
    for expert, step in (("entropy", 2), ("frequency", 3)):
        first = run("voting", streams("itwa"), corpus=orwell, window=3, experts=(expert,)).votes
        second = run("voting", streams("twa"), corpus=orwell, window=3, experts=(expert,)).votes
        assert (first - np.append(0, second)).argmax() == step


def test_the_papers_votes_cut_after_it_and_was():
    assert cuts("peaks", 0, [0, 0, 3, 1, 0, 2, 0]) == [2, 5]


def test_a_peak_needs_more_than_the_threshold_and_than_both_neighbours():
    assert cuts("peaks", 3, [0, 3, 0, 5, 5, 0, 4, 0]) == [6]
    assert cuts("threshold", 3, [0, 3, 0, 5, 5, 0, 4, 0]) == [3, 4, 6]


def test_ranking_takes_the_most_votes_and_spreads_ties():
    assert cuts("rank", 4, [9, 1, 5, 6, 0, 4, 2]) == [2, 3, 5]
    assert np.diff([0, *cuts("rank", 10, [1] * 1000), 1000]).max() < 250


@given(st.lists(st.tuples(st.integers(0, 3), st.booleans()), min_size=1, max_size=60))
def test_description_length_matches_the_twin(pairs):
    symbols, cut = np.array(pairs, dtype=np.int32).T.copy()
    cut[0] = 0
    parts = twins.segments(symbols.tolist(), np.flatnonzero(cut))
    assert description_length(symbols, cut > 0) == pytest.approx(twins.description_length(parts))
    two_logs = np.concatenate([symbols, [-1], symbols], dtype=np.int32)
    assert description_length(two_logs, np.concatenate([cut, [0], cut]) > 0) == pytest.approx(
        twins.description_length(parts * 2)
    )


def test_description_length_chooses_the_best_of_its_settings():
    def bits(**options):
        found = run("voting", streams(TEXT), **options)
        return twins.description_length(twins.segments(TEXT, found.boundaries))

    tried = [bits(window=w, threshold=t) for w in range(3, 9) for t in range(2 * w)]
    assert bits(window="mdl") == pytest.approx(min(tried))
    assert bits(window=3, threshold="mdl") == pytest.approx(min(tried[:6]))


def test_a_log_too_short_to_compress_keeps_the_usual_settings():
    log = streams("itwasabrightcolddayinaprilandtheclockswerestrikingthirteen")
    learned = voting.fit([log], VotingOptions(window="mdl", threshold="mdl"), Goal())
    assert (learned.window, learned.threshold) == (7, 3)


def before_zero(windows):
    scores = np.full((len(windows), windows.size + 1), np.nan)
    scores[:, :-1][windows.symbols == 0] = 1
    return scores


def test_a_users_own_expert_through_the_api():
    symbols = np.tile([0, 1, 2, 3, 2, 1, 4], 30)
    found = episodes.segment(symbols, method="voting", experts=[before_zero], window=5)
    assert found.boundaries.tolist() == list(range(7, 210, 7))


def test_reasons_name_the_experts_that_voted():
    def abstain(windows):
        return np.full((len(windows), windows.size + 1), np.nan)

    found = run("voting", streams(TEXT), experts=(abstain, "entropy"))
    assert {reason.experts for reason in found.reasons} == {("entropy",)}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"experts": ("entropie",)}, "not one of frequency"),
        ({"experts": (lambda windows: [1, 2],)}, "must return numbers in the shape"),
        ({"experts": (lambda windows: windows.left("size"),)}, "no statistic 'size'"),
        ({"experts": (3,)}, "neither a name nor a function"),
        ({"window": 1}, "window"),
        ({"threshold": -1}, "threshold"),
        ({"depth": 0}, "depth"),
    ],
)
def test_impossible_options(options, message):
    with pytest.raises(SettingsError, match=message):
        run("voting", streams(TEXT), **options)


def test_the_published_figure_for_orwell(data):
    text, true = corpus_text(data, "orwell", 50_000)
    assert 0.75 <= f1(run("voting", streams(text)).boundaries, true) <= 0.76

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._methods.sequence.corpus import joined, sequence
from episodes._methods.sequence.ngrams.counting import count_ngrams
from episodes._methods.sequence.ngrams.lookup import distinct_windows
from episodes._methods.sequence.ngrams.statistics import STATISTICS, Ngrams
from tests.methods.sequence import twins
from tests.methods.sequence.samples import corpus_text, sequences, streams

corpora = st.lists(sequences, min_size=1, max_size=3)


def flat(*logs):
    return joined([streams(log) for log in logs], 0)


def spelled(trie):
    grams = [()]
    for parent, symbol in zip(trie.parents[1:], trie.symbol[1:].tolist(), strict=True):
        grams.append((*grams[parent], symbol))
    return grams


def value(ngrams, statistic, gram, *, standard=False):
    nodes = ngrams.trie.find(flat(gram), len(gram))
    table = ngrams[statistic].standard(nodes) if standard else ngrams[statistic].values[nodes]
    return table[-1, 0]


def test_the_trie_in_the_2006_paper():
    ngrams = Ngrams.learn(flat("abcabd"), 2)
    assert [value(ngrams, "frequency", gram) for gram in ("ab", "bc", "bd", "b")] == [2, 1, 1, 2]
    assert [value(ngrams, "entropy", gram) for gram in "ab"] == [0, 1]


def test_the_two_way_trie_in_the_consensus_paper():
    ngrams = Ngrams.learn(flat("eabcabd"), 2)
    assert [value(ngrams, "backward_entropy", gram) for gram in "ab"] == [1, 0]


def test_the_papers_z_scores_for_orwell(data):
    ngrams = Ngrams.learn(flat(corpus_text(data, "orwell", 10_000)[0]), 3)
    for statistic, gram, published in [
        ("frequency", "a", 1.3),
        ("frequency", "itw", 4.0),
        ("entropy", "it", 1.39),
        ("entropy", "itw", -0.02),
    ]:
        assert value(ngrams, statistic, gram, standard=True) == pytest.approx(published, abs=0.05)


@given(corpora, st.integers(1, 9))
def test_counts_and_links_match_the_twin_and_span_no_two_logs(logs, depth):
    counts = twins.ngram_counts(logs, depth)
    whole = count_ngrams(flat(*logs), depth)
    for trie, least in ((whole, 1), (whole.repeated(), 2)):
        grams = spelled(trie)
        assert dict(zip(grams[1:], trie.count[1:], strict=True)) == {
            gram: count for gram, count in counts.items() if count >= least
        }
        assert [grams[node] for node in trie.suffix] == [gram[1:] for gram in grams]


@given(corpora, st.integers(1, 4), st.sampled_from(list(STATISTICS)))
def test_statistics_match_the_twin(logs, longest, statistic):
    ngrams = Ngrams.learn(flat(*logs), longest)
    known, unseen = twins.values(logs, longest, statistic)
    z = twins.standardiser(known, unseen)
    for gram in known:
        assert value(ngrams, statistic, gram) == pytest.approx(known[gram], abs=1e-5)
        assert value(ngrams, statistic, gram, standard=True) == pytest.approx(z(gram), abs=1e-3)


@given(corpora, sequences, st.integers(2, 6))
def test_windows_of_a_new_log_find_their_parts(logs, log, size):
    trie = count_ngrams(flat(*logs), size + 1)
    node = {gram: number for number, gram in enumerate(spelled(trie))}
    distinct = distinct_windows(trie, sequence(streams(log), 0), size)
    windows = [tuple(log[step : step + size]) for step in range(len(log) - size + 1)]
    assert len(distinct.steps) == len(set(windows))
    assert (distinct.at[len(windows) :] == -1).all()
    for window, at in zip(windows, distinct.at, strict=False):
        assert windows[distinct.steps[at]] == window
        for n in range(1, size + 1):
            assert distinct.prefixes[n, at] == node.get(window[:n], 0)
            assert distinct.suffixes[n, at] == node.get(window[-n:], 0)


def test_a_trie_that_points_outside_itself_is_refused():
    trie = count_ngrams(flat("abcabd"), 3)
    with pytest.raises(ValueError, match="do not fit"):
        replace(trie, children=np.full_like(trie.children, 99))

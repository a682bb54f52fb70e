import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._methods.sequence import bootstrap
from episodes._methods.sequence.knowledge import Knowledge, marked_moments
from episodes._methods.sequence.ngrams.counting import count_ngrams
from episodes._methods.sequence.ngrams.lookup import distinct_windows
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.types import Goal
from tests.methods.sequence import twins
from tests.methods.sequence.samples import babble, corpus_text, f1, streams


@given(st.lists(st.tuples(st.integers(0, 2), st.booleans()), max_size=40), st.integers(2, 4))
def test_the_knowledge_expert_matches_the_twin(pairs, window):
    # No vote can be learned from a cut that is less than a window from the log's edge.
    padding = [(3, False)] * window
    symbols, cuts = np.array([*padding, *pairs, *padding], dtype=np.int32).T.copy()
    trie = count_ngrams(symbols, window + 1)
    distinct = distinct_windows(trie, symbols, window)
    moments = marked_moments(symbols, cuts > 0, window)
    choices = Knowledge.learn(trie, distinct, cuts > 0, moments).choices(distinct)
    z = twins.knowledge(symbols.tolist(), np.flatnonzero(cuts), window)
    for step, choice in zip(distinct.steps, choices, strict=True):
        seen = symbols[step : step + window].tolist()
        sums = {k: z([*seen[:k], "*"]) + z(["*", *seen[k:]]) for k in range(1, window)}
        assert sums.get(choice, np.inf) == pytest.approx(min(sums.values()), abs=1e-3)
        assert (choice == -1) == np.isinf(min(sums.values()))


def test_applying_repeats_the_round_that_was_chosen():
    texts = [babble(100, seed, ("the", "then", "he", "hen", "ten", "at"))[0] for seed in (0, 1)]
    learned = bootstrap.fit([*map(streams, texts)], VotingOptions(), Goal())
    parts = [
        part
        for text in texts
        for part in twins.segments(text, learned.predict(streams(text), Goal()).boundaries)
    ]
    assert learned.best.knowledge
    assert learned.best.bits == pytest.approx(twins.description_length(parts))


def test_given_settings_are_kept():
    log = streams(babble()[0])
    best = bootstrap.fit([log], VotingOptions(window=4, threshold=5), Goal()).best
    assert (best.window, best.cut.parameter) == (4, 5)


@pytest.mark.parametrize(
    ("name", "letters", "least"), [("br87", None, 0.905), ("orwell", 5000, 0.65)]
)
def test_public_texts(data, name, letters, least):
    """On the short one the shortest description has no boundaries at all."""
    text, true = corpus_text(data, name, letters, as_written=name == "br87")
    learned = bootstrap.fit([streams(text)], VotingOptions(), Goal())
    assert f1(learned.predict(streams(text), Goal()).boundaries, true) >= least

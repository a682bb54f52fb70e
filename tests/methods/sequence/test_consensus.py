import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._errors import SettingsError
from episodes._methods.sequence.consensus import MEASURES, measure
from episodes._methods.sequence.ngrams.statistics import Ngrams
from tests.methods.sequence import twins
from tests.methods.sequence.samples import babble, corpus_text, f1, run, sequences, streams


@given(sequences, st.integers(2, 5))
def test_measures_match_the_twin(log, longest):
    symbols = np.array(log, dtype=np.int32)
    found = measure(Ngrams.learn(symbols, longest), symbols)
    assert np.allclose(found.T, twins.consensus_measures(log, longest), atol=1e-3)


def test_cuts_where_two_of_the_three_alone_would():
    log = streams(babble(100, vocabulary=("the", "then", "he", "hen", "ten", "at"))[0])
    alone = [run("consensus", log, experts=(name,)).boundaries for name in MEASURES]
    agreeing = np.bincount(np.concatenate(alone))
    assert {1, 2, 3} <= set(agreeing)
    assert np.array_equal(run("consensus", log).boundaries, np.flatnonzero(agreeing >= 2))


@pytest.mark.parametrize("options", [{"window": "mdl"}, {"experts": ("frequency",)}])
def test_refuses_what_belongs_to_voting(options):
    with pytest.raises(SettingsError, match="consensus"):
        run("consensus", streams("abab"), **options)


def test_br87(data):
    text, true = corpus_text(data, "br87", as_written=True)
    assert f1(run("consensus", streams(text)).boundaries, true) >= 0.87

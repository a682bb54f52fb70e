"""`voting` on a symbol sequence gives its boundaries before it works out the kinds."""

import pickle

import numpy as np
import pytest

import episodes
from episodes._pipeline import run, sampling
from tests.methods.sequence.samples import babble
from tests.pipeline.helpers import spy


@pytest.mark.parametrize("options", [{}, {"window": 4, "threshold": 2}, {"length": 9}])
@pytest.mark.parametrize("sample", [8_000, 400_000])
def test_the_boundaries_are_those_of_the_whole_run(options, sample, monkeypatch):
    monkeypatch.setattr(sampling, "MAX_STEPS", sample)
    symbols = np.array([ord(letter) for letter in babble(4000, 0)[0]])
    whole = episodes.segment(symbols, method="voting", progress=False, **options)
    runs = spy(monkeypatch, run, "_segment")
    result = episodes.segment(symbols, method="voting", **options)
    symbols[:] = 0
    for name in ("boundaries", "votes", "confidence"):
        assert np.array_equal(getattr(result, name), getattr(whole, name))
    assert not runs
    assert pickle.loads(pickle.dumps(result)).kinds == whole.kinds
    assert result.episodes.equals(whole.episodes)
    assert result.episodes.start_step[1:].tolist() == result.boundaries.tolist()

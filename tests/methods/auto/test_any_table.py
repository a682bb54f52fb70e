"""Whatever the table, the default method answers with a sound result or a clear error."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import episodes

COLUMNS = {
    "noise": lambda rng, n: rng.normal(size=n),
    "walk": lambda rng, n: np.cumsum(rng.normal(size=n)) ** 3,
    "flag": lambda rng, n: np.cumsum(rng.random(n) < 0.05) % 2 == 0,
    "blip": lambda rng, n: np.arange(n) == rng.integers(n),
    "names": lambda rng, n: (np.cumsum(rng.random(n) < 0.3) % 90).astype(str),
    "holes": lambda rng, n: np.where(rng.random(n) < 0.7, np.nan, np.sin(np.arange(n) / 9)),
    "huge": lambda rng, n: np.sin(np.arange(n) / 20) * 1e300,
    "tiny": lambda rng, n: np.sin(np.arange(n) / 20) * 1e-300,
    "wild": lambda rng, n: np.where(rng.random(n) < 0.02, 1e38, np.sin(np.arange(n) / 7)),
    "constant": lambda rng, n: np.ones(n),
}
OPTIONS = [{}, {"count": 3}, {"length": 1}, {"length": 9}, {"length": 10**6}, {"streams": "hash"}]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([1, 2, 3, 7, 45, 300]), min_size=1, max_size=3),
    st.lists(st.sampled_from(sorted(COLUMNS)), min_size=1, max_size=4, unique=True),
    st.sampled_from(OPTIONS),
    st.integers(0, 99),
)
def test_results_are_sound(sizes, names, options, seed):
    rng = np.random.default_rng(seed)
    tables = [pd.DataFrame({name: COLUMNS[name](rng, n) for name in names}) for n in sizes]
    try:
        result = episodes.segment(tables, **options)
    except episodes.InputError as error:
        causes = [error.cause]
    else:
        causes = [failure.reason for failure in result.failures]
        for one in result:
            ends = [0, *one.boundaries, len(one.votes)]
            assert (np.diff(ends) > 0).all()
            assert np.isfinite(one.votes).all()
            assert ((one.confidence >= 0) & (one.confidence <= 1)).all()
            assert set(one.episodes["kind"]) <= set(result.kinds) or not result.kinds
    assert all("nothing to segment" in cause for cause in causes), causes

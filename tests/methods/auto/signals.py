"""Made-up logs whose boundaries are known."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter


def plateaus(lengths, *, kinds=2, channels=3, noise=0.1, seed=0):
    """A table that cycles through `kinds` sets of levels, and its boundaries."""
    rng = np.random.default_rng(seed)
    levels = np.array([rng.permutation(kinds) for _ in range(channels)]).T
    order = np.repeat(np.arange(len(lengths)) % kinds, lengths)
    values = levels[order] + rng.normal(0, noise, (len(order), channels))
    return pd.DataFrame(values).add_prefix("c"), np.cumsum(lengths)[:-1]


def uneven(mean, count, seed=0):
    return np.random.default_rng(seed).integers(mean // 2 + 1, mean * 3 // 2, count)


def coloured(rng, shape, memory):
    return lfilter([1], [1, -memory], rng.normal(size=shape), axis=0)


def assert_near(found, true, steps):
    assert len(found) == len(true), (found, true)
    assert np.abs(np.asarray(found) - true).max(initial=0) <= steps, (found, true)

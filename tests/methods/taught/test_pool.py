import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._log import Channel
from episodes._methods.taught import pool
from episodes._methods.taught.features import Signal


def contrasts(values, step, width):
    """The slow twin of `add_contrasts`."""
    moves = np.nan_to_num(np.abs(np.diff(values, prepend=values[0])))
    sides = slice(max(step - width, 0), step), slice(step, step + width)
    old, new = (values[side][~np.isnan(values[side])] for side in sides)
    if not (len(old) and len(new)):
        return np.zeros(6)
    before, after = moves[sides[0]].sum() / len(old), moves[sides[1]].sum() / len(new)
    stir = (after - before) / (after + before + 1e-3 / width)
    shift, spreads = new.mean() - old.mean(), np.array([old.var(), new.var()]) + 1e-3
    ratio = np.log(spreads.mean() + shift**2 / 4) - np.log(spreads).mean()
    return [ratio, abs(shift), abs(stir), stir, before, after]


def test_the_kernel_matches_its_twin():
    random = np.random.default_rng(0)
    values = np.where(random.random(40) < 0.3, np.nan, random.normal(size=40))
    sums = np.zeros((2, 6, 40))
    pool.add_contrasts(values, np.arange(40), np.array([2, 9]), sums)
    expected = [[contrasts(values, step, width) for step in range(40)] for width in (2, 9)]
    assert sums.transpose(0, 2, 1) == pytest.approx(np.array(expected), abs=1e-9)


def test_a_long_log_gives_the_same_features_a_chunk_at_a_time(monkeypatch):
    steps, values = np.arange(3000), np.random.default_rng(0).normal(size=3000).cumsum() / 20
    pooled, channels = (
        pool.Pool((Signal("a"), Signal("gone")), 150),
        {"a": Channel("a", steps, values)},
    )
    whole = pooled.compute(channels, steps)
    monkeypatch.setattr(pool, "CHUNK", 500)
    assert pooled.compute(channels, steps) == pytest.approx(whole, rel=1e-3, abs=1e-4)


def behaviours(seed, moving):
    """In each episode, one of the `moving` channels is raised. The others only drift a little."""
    random = np.random.default_rng(seed)
    lengths = random.integers(60, 120, 16)
    state = np.repeat(np.resize(moving, 16), lengths)
    values = np.eye(8)[state] + np.sin(np.arange(len(state))[:, None] / 300 + np.arange(8)) / 2
    table = pd.DataFrame(values + random.normal(0, 0.03, values.shape)).add_prefix("c")
    return table.assign(label=state.astype(str)), np.cumsum(lengths)[:-1]


def test_a_change_in_channels_that_never_showed_one_is_found_and_names_them():
    model = episodes.fit(behaviours(0, [0, 1, 2, 3])[0], labels="label", method="voting")
    ensemble = model._fitted.groups[0].model.state.ensemble
    table, true = behaviours(1, [6, 7])
    channels = {channel.name: channel for channel in episodes.read(table).channels}
    votes = ensemble.boundary_expert.vote(channels, 0, len(table))
    near = np.abs(np.arange(len(table))[:, None] - true).min(axis=1) <= 5
    assert votes[near].mean() > 5 * votes[~near].mean()
    shares = ensemble.boundary_expert.model.pool.shares(channels, true)
    assert (shares["c6"] + shares["c7"]).min() > 0.6

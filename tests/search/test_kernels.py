"""Each fast path against a slow, obvious twin."""

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._search import search, signals
from episodes._search.descriptor import window_features
from episodes._search.query import sliding_distances
from episodes._search.signals import RunningSums, Signal
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.search.planted import table


@pytest.mark.parametrize(("length", "frame"), [(10, 1), (96, 3)])
def test_the_features_of_a_window(length, frame):
    rng = np.random.default_rng(0)
    values = rng.normal(size=300)
    values[[0, 1, 50, 51, 200]] = np.nan
    timeline = build_timeline(episodes.read(values), TimelineOptions())
    signal = Signal(timeline.channels[0].name, None, 1.0, 2.0)
    sums = RunningSums.of(timeline, [signal], 0, 300, length)
    filled = (pd.Series(values).ffill().bfill().to_numpy() - 1) / 2
    changes = np.abs(np.diff(filled, prepend=filled[0]))
    for first, half in frame * rng.integers([0, 1], [60, 20], (30, 2)):
        stop = first + 2 * half
        window = filled[first:stop]
        slope = window[half:].mean() - window[:half].mean()
        roots = np.sqrt([abs(slope), window.std(), changes[first:stop].mean()])
        found = window_features(sums, np.array([float(first)]), np.array([float(stop)]))
        expected = [window.mean(), np.sign(slope) * roots[0], *roots[1:]]
        np.testing.assert_allclose(found.ravel(), expected, atol=1e-4)


@pytest.mark.parametrize("hop", [1, 2])
def test_sliding_distances(hop):
    rng = np.random.default_rng(0)
    windows, (wanted, scales, weights) = rng.random((20, 7), "f4"), rng.random((3, 6, 7), "f4")
    gaps = [np.abs(windows[i : i + 6 * hop : hop] - wanted) for i in range(20 - 5 * hop)]
    expected = [(weights * gap / (gap + scales)).sum() for gap in gaps]
    found = sliding_distances(windows, wanted, scales, weights, hop)
    np.testing.assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_chosen_spans_never_overlap_and_keep_most_of_their_steps(seed):
    rng = np.random.default_rng(seed)
    spans = np.cumsum(rng.integers([0, 5], [400, 45], (80, 2)), axis=1)
    costs, taken = rng.random(80), np.array([100, 130])
    chosen = search._best(spans, costs, taken, 30)
    trimmed = search._without_overlaps(spans[chosen], taken)
    uses = np.bincount(np.concatenate([np.arange(*span) for span in [taken, *trimmed]]))
    assert uses.max() == 1
    assert len(chosen) > 5
    assert np.all(np.diff(costs[chosen]) > 0)
    assert np.all(np.diff(trimmed) >= 0.6 * np.diff(spans[chosen]))


def test_a_long_log_is_searched_alike_a_chunk_at_a_time(monkeypatch):
    log = table([(10, 12), (41, 43.5), (83.5, 85), (125, 127), (160, 163)], seconds=170)
    whole = episodes.find(log, start=10, end=12, top=4)
    monkeypatch.setattr(signals, "_CHUNK_VALUES", 1)  # Chunks of 42 s, which two matches straddle.
    chunked = episodes.find(log, start=10, end=12, top=4)
    np.testing.assert_allclose(
        *(each.sort_values("start")[["start", "end"]] for each in (chunked, whole)), atol=0.16
    )

import numpy as np
import pytest

from episodes._log import Channel
from episodes._methods.taught import features
from episodes._methods.taught.features import (
    STATISTICS,
    Feature,
    Signal,
    compute_features,
    find_signals,
)


def log_of(values, categories=None):
    return {"x": Channel("x", np.arange(len(values)), np.asarray(values), categories)}


def test_each_aspect_has_its_plain_meaning():
    values = [0, 1, 3, 2, np.nan, 10, 4, 8.0]
    expected = {
        "level": 2,
        "move": -1,
        "move size": 1,
        "slope before": 2 - 4 / 3,
        "slope after": 6 - 2,
        "activity before": 1,
        "activity after": 1,
        "shift": 6 - 4 / 3,
        "shift size": 6 - 4 / 3,
        "stir": 0,
    }
    chosen = [Feature(Signal("x"), statistic, 3) for statistic in STATISTICS]
    (row,) = compute_features(chosen, log_of(values), np.array([3]))
    assert dict(zip(STATISTICS, row.tolist(), strict=True)) == pytest.approx(expected)


def test_reading_in_chunks_changes_nothing(monkeypatch):
    values = np.random.default_rng(0).normal(size=200)
    values[60:90] = np.nan
    chosen = [
        Feature(Signal("x"), statistic, width) for statistic in STATISTICS for width in (1, 9)
    ]
    whole = compute_features(chosen, log_of(values), np.arange(200))
    monkeypatch.setattr(features, "CHUNK", 7)
    steps = np.arange(0, 200, 3)
    np.testing.assert_allclose(
        compute_features(chosen, log_of(values), steps), whole[steps], atol=1e-6
    )


def test_categories_are_matched_by_name_and_unseen_ones_match_none():
    signals = find_signals([log_of([0, 0, 1], ("go", "stop"))])
    new = log_of([0, 1, 2, -1], ("stop", "fault", "go"))
    assert {signal.category: signal.read(new, 0, 4).tolist() for signal in signals} == {
        "go": [0, 0, 1, 0],
        "stop": [1, 0, 0, 0],
    }


def test_a_channel_of_another_type_counts_as_missing():
    assert np.isnan(Signal("x").read(log_of([0, 1], ("a", "b")), 0, 2)).all()


def test_a_channel_that_comes_and_goes_is_a_signal_though_its_value_is_constant():
    log = log_of([5, np.nan, np.inf, 5])
    (signal,) = find_signals([log])
    assert signal.read(log, 0, 4).tolist() == [0, 1, 1, 0]

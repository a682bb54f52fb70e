"""What every method in the table promises, through `fit` and `predict`."""

import pickle
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes import _store
from episodes._errors import SettingsError
from episodes._evaluation.labels import Labels
from episodes._methods.base import FitOptions, MethodModel, TrainingData
from episodes._methods.table import METHODS
from episodes._methods.types import SCALES, Goal
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.methods.checks import check_shape
from tests.methods.sequence.samples import babble, f1

pytestmark = pytest.mark.parametrize("method", METHODS)

ON_LEVELS = {"auto", "taught"}
"""These look for changes of level. The others look for sequences that recur."""
MIN_F1 = {"sequitur": 0.3, "mbdp1": 0.7}
"""Sequitur's top rule holds whole phrases, and MBDP-1 has no lines to start from here."""


@dataclass(frozen=True)
class Stored:
    model: MethodModel


def timeline_of(table):
    timeline = build_timeline(episodes.read(table), TimelineOptions())
    for channel in timeline.channels:
        channel.values.flags.writeable = False
    return timeline


def obvious(method, seed):
    """A log of two channels, and its labels."""
    if method in ON_LEVELS:
        random = np.random.default_rng(seed)
        lengths = random.integers(30, 60, 15)
        state = np.repeat(np.arange(15) % 3, lengths)
        values = np.c_[state, state == 1] + random.normal(0, 0.05, (len(state), 2))
        starts, names = np.cumsum(lengths) - lengths, tuple("abc" * 5)
    else:
        text, boundaries, _ = babble(300, seed)
        values = np.c_[list(text), list(text.upper())]
        starts = np.r_[0, boundaries]
        names = tuple(text[start] for start in starts)
    return timeline_of(pd.DataFrame(values, columns=["left", "right"])), Labels(starts, names)


@cache
def fitted(method):
    timeline, labels = obvious(method, seed=0)
    data = TrainingData([timeline], [labels] if method == "taught" else (), kind_prefix="2.")
    return METHODS[method].fit(data, FitOptions())


def predict(model, timeline, **goal):
    found = model.predict(timeline, Goal(**goal))
    check_shape(found, len(timeline.axis))
    for each in map(found.at_scale, SCALES):
        assert len(each.kinds) == len(each.boundaries) + 1
        assert not model.kinds or set(each.kinds) <= set(model.kinds)
    return found


def test_finds_obvious_boundaries_in_a_new_log_and_says_why(method):
    timeline, labels = obvious(method, seed=1)
    found = predict(fitted(method), timeline)
    assert f1(found.boundaries, labels.boundaries) > MIN_F1.get(method, 0.85)
    assert all(reason.channels and reason.experts for reason in found.reasons)
    assert sorted(fitted(method).channels) == ["left", "right"]
    assert fitted(method).unseen(timeline) == []


def test_kinds_carry_the_groups_prefix_unless_labels_name_them(method):
    assert all(name.startswith("2.") != (method == "taught") for name in fitted(method).kinds)


def test_a_constant_log_is_one_episode(method):
    timeline, _ = obvious(method, seed=1)
    held = [replace(c, values=np.full_like(c.values, c.values[0])) for c in timeline.channels]
    assert not len(predict(fitted(method), replace(timeline, channels=tuple(held))).boundaries)


def test_a_log_may_be_short_or_lack_a_channel(method):
    timeline, labels = obvious(method, seed=1)
    predict(fitted(method), timeline.excerpt(0, 9))
    found = predict(fitted(method), replace(timeline, channels=timeline.channels[:1]))
    assert np.isin(found.boundaries, labels.boundaries).sum() > len(labels.boundaries) / 10


def test_strings_in_place_of_numbers_or_new_strings_are_reported(method):
    strange = timeline_of(pd.DataFrame({"left": list("?!" * 20)}))
    assert fitted(method).unseen(strange) == ["left"]


@pytest.mark.parametrize("count", [1, 7])
def test_honours_a_count_or_refuses_it(method, count):
    timeline, _ = obvious(method, seed=1)
    if method == "mbdp1":
        with pytest.raises(SettingsError, match="neither length nor count"):
            predict(fitted(method), timeline, count=count)
    else:
        assert len(predict(fitted(method), timeline, count=count).kinds) == count


def test_the_model_survives_a_file_and_a_pickle(method, tmp_path):
    timeline, _ = obvious(method, seed=1)
    model, format = fitted(method), _store.Format("model")
    _store.save(tmp_path / "model", Stored(model), format)
    expected = predict(model, timeline)
    for copy in (
        _store.load(tmp_path / "model", Stored, format).model,
        pickle.loads(pickle.dumps(model)),
    ):
        found = predict(copy, timeline)
        assert np.array_equal(found.votes, expected.votes)
        assert np.array_equal(found.boundaries, expected.boundaries)
        assert found.kinds == expected.kinds

"""What an analyst asks of a result and a model."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import episodes
from tests.pipeline.helpers import robot

TABLE = robot().drop(columns="label")


@pytest.fixture(scope="module")
def result():
    return episodes.segment(TABLE, count=6)


def test_each_step_has_its_time_and_its_episodes_kind(result):
    expected = pd.merge_asof(TABLE, result.episodes, left_on="time", right_on="start")
    for column in ("time", "episode", "kind", "log"):
        assert result.steps[column].tolist() == expected[column].tolist()
    np.testing.assert_array_equal(result.steps.votes, result.votes)


def test_a_model_segments():
    model = episodes.fit(TABLE, method="voting", length=60)
    other = robot(1).drop(columns="label")
    pd.testing.assert_frame_equal(
        model.segment(other, count=4).episodes,
        episodes.segment(other, model=model, count=4).episodes,
    )
    assert (model.method, str(model.length)) == ("voting", "60")


def test_a_model_does_not_pass_over_another_that_it_is_given():
    model = episodes.fit(TABLE, method="voting")
    with pytest.raises(episodes.SettingsError, match="give another to"):
        model.segment(TABLE, model="other.model")


def test_a_model_tells_the_length_that_it_found():
    length = episodes.fit(robot(episodes=18), exclude="label").length
    assert length.unit == "seconds"
    assert 4 < length.amount < 9


@pytest.mark.parametrize("cls", [episodes.Result, episodes.Model])
def test_an_empty_result_or_model_cannot_be_made(cls):
    with pytest.raises(TypeError, match="load"):
        cls()


def test_episodes_are_shaded_behind_the_callers_own_curve(result):
    figure = Figure()
    axes = figure.add_subplot()
    axes.plot(TABLE.time, 50 + TABLE.speed)
    limits = axes.get_xlim(), axes.get_ylim()
    assert result.plot(ax=axes) is figure
    assert (axes.get_xlim(), axes.get_ylim(), len(axes.lines)) == (*limits, 1)
    shaded = {
        (each.get_label().partition(":")[0], *path.vertices[:2, 0])
        for each in axes.collections
        for path in each.get_paths()
    }
    assert shaded == set(map(tuple, result.episodes[["kind", "start", "end"]].to_numpy()))


def test_empty_axes_get_channels_whose_names_stay_text():
    result = episodes.segment(TABLE.rename(columns={"yaw": r"$\cost$"}), count=6)
    first, second = Figure().subplots(2)
    result.plot(ax=first)
    result.plot(ax=second, channels=["speed", "$*"], start=103, end=120)
    assert (len(first.lines), len(second.lines)) == (1, 2)
    assert (first.get_xlim(), second.get_xlim()) == ((100, 136), (103, 120))
    second.legend()
    second.figure.savefig(io.BytesIO())

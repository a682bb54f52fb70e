import json

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes import InputError, Result, SettingsError
from tests.pipeline.helpers import robot, visible_files, write_logs

TABLE = robot()


@pytest.fixture(scope="module")
def result():
    return episodes.segment(TABLE.drop(columns="label"), length="6s")


def test_episodes_boundaries_and_votes_agree(result):
    table = result.episodes
    assert list(table.columns[:7]) == [
        *("log", "episode", "start", "end", "duration", "kind", "confidence")
    ]
    assert result.boundaries.dtype.kind == "i"
    assert np.allclose(table.start[1:], TABLE.time[result.boundaries])
    assert len(result.votes) == len(TABLE)
    assert len(result.confidence) == len(result.boundaries)
    assert set(table.kind) <= set(result.kinds)


def test_scoring_afterwards(tmp_path, result):
    assert result.scores is None
    assert result.score(TABLE.label, tolerance="0.5s").f1 == 1
    (tmp_path / "truth.csv").write_text("start,end,label\n100,106,a\n106,109,b\n109,136,c\n")
    scores = result.score(tmp_path / "truth.csv", tolerance=3)
    assert (scores.precision, scores.recall) == (0.2, 0.5)
    with pytest.raises(SettingsError, match="no labels"):
        result.score()


def test_a_label_channel_is_never_an_input(result):
    misleading = TABLE.assign(label=np.repeat(list("abcd"), 90))
    withheld = episodes.segment(misleading, labels="label", length="6s")
    assert np.array_equal(withheld.votes, result.votes)
    assert withheld.scores.true == 3


def test_scoring_against_a_channel_that_was_an_input_warns():
    with pytest.warns(UserWarning, match="label was an input"):
        episodes.segment(TABLE).score("label")


def test_labels_that_no_log_has_are_an_error_and_that_some_lack_a_note():
    with pytest.raises(InputError, match="lable"):
        episodes.segment(TABLE, labels="lable")
    result = episodes.segment([TABLE, TABLE.drop(columns="label")], labels="label")
    assert [score.log for score in result.scores.logs] == ["log-1"]
    assert "not scored" in result.notes["log-2"][0]


def test_a_text_is_scored_against_its_spaces():
    result = episodes.segment("the cat sat on the mat " * 30, method="voting", window=4)
    assert result.scores.true == 6 * 30 - 1


def test_several_logs(tmp_path):
    result = episodes.segment(write_logs(tmp_path))
    assert result.logs == ("run0.csv", "run1.csv", "run2.csv")
    assert pd.concat([part.episodes for part in result], ignore_index=True).equals(result.episodes)
    assert result["run1.csv"].episodes.equals(result[1].episodes)
    with pytest.raises(ValueError, match=r"result\['run0.csv'\].boundaries"):
        result.boundaries  # noqa: B018


def test_saving_afterwards_writes_what_output_would_have(tmp_path):
    logs = write_logs(tmp_path / "logs", 1, labelled=True)
    options = {"labels": "label", "tolerance": "1s"}
    result = episodes.segment(logs, **options)
    result.save(tmp_path / "later")
    episodes.segment(logs, output=tmp_path / "at once", **options)
    assert visible_files(tmp_path / "later") == visible_files(tmp_path / "at once")
    loaded = Result.load(tmp_path / "later")
    assert loaded.episodes.equals(result.episodes)
    assert loaded.scores.to_dict() == json.loads((tmp_path / "later/scores.json").read_text())
    assert loaded.score("label").f1 == result.scores.f1


def test_export(tmp_path, result):
    (path,) = result.export("parquet", tmp_path)
    assert list(pd.read_parquet(path).kind) == list(result.episodes.kind)


def test_a_figure_and_a_notebook_display(result):
    assert result.plot(start=105, end=120).axes
    assert "<img" in result._repr_html_()
    assert repr(result) == "<Result logs=1 episodes=6 kinds=3>"

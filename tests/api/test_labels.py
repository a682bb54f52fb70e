"""Labels that are given as Python objects."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import episodes
from tests.pipeline.helpers import robot

TABLE = robot()
CODES = TABLE.label.factorize()[0]


@pytest.mark.parametrize(
    ("table", "labels"),
    [
        (TABLE, TABLE.label),
        (TABLE, TABLE.label.tolist()),
        (TABLE, TABLE.label.str.upper().to_numpy()),
        (TABLE, TABLE.label.where(TABLE.time < 125)),
        (TABLE, TABLE.label == "turn"),
        (TABLE, CODES),
        (TABLE.assign(label=CODES), CODES.astype(float)),
        (TABLE.assign(label=CODES), pd.Series(CODES, name="label").map("phase {}".format)),
    ],
)
def test_the_column_that_labels_come_from_is_withheld(table, labels):
    result = episodes.segment(table, labels=labels, count=6)
    withheld = episodes.segment(table.drop(columns="label"), count=6)
    np.testing.assert_array_equal(result.votes, withheld.votes)
    assert "label" not in episodes.find(result, episode=1).attrs["channels"]


def test_noise_scores_nothing_and_a_model_never_reads_the_labels():
    noise = TABLE[["time", "label"]].assign(noise=np.random.default_rng(0).normal(size=len(TABLE)))
    assert episodes.segment(noise, labels=noise.label).scores.f1 == 0
    assert episodes.fit(noise, labels=noise.label).channels == ("noise",)


def test_a_flag_that_follows_the_labels_stays_an_input():
    table = TABLE[["time", "load"]].assign(moving=TABLE.label != "rest")
    labels = np.where(table.moving, "moving", "still")
    assert "moving" in episodes.fit(table, labels=labels).channels


def test_scoring_against_an_input_warns():
    with pytest.warns(UserWarning, match="label was an input"):
        episodes.segment(TABLE, count=6).score(TABLE.label)


INTERVALS = pd.DataFrame({"start": [100, 106, 112], "end": [106, 112, 118], "label": [*"xyz"]})


@pytest.mark.parametrize(
    "labels",
    [
        INTERVALS,
        INTERVALS.set_index("start"),
        INTERVALS.to_dict("list"),
        pa.table(INTERVALS),
        INTERVALS.assign(**{x: pd.to_timedelta(INTERVALS[x], "s") for x in ("start", "end")}),
    ],
)
def test_a_table_of_intervals_is_read_as_its_file_would_be(labels, tmp_path):
    INTERVALS.to_csv(tmp_path / "labels.csv", index=False)
    result = episodes.segment(TABLE, exclude="label", count=6, labels=labels)
    assert (result.scores.true, result.scores.f1) == (3, 1)
    assert result.scores.to_dict() == result.score(tmp_path / "labels.csv").to_dict()


def test_episodes_and_matches_teach():
    logs = [robot(seed).drop(columns="label") for seed in range(2)]
    result = episodes.segment(logs, count=6)
    assert result.score(result.episodes).f1 == 1
    matches = episodes.find(result, like="log-1", episode=1, top=2)
    scores = result.score(matches)
    assert (scores.true, scores.f1) == (4, 1)
    named = result.episodes.assign(kind=pd.concat([robot(0), robot(1)]).label.to_numpy()[::60])
    assert set(episodes.fit(logs, labels=named).kinds) == {"rest", "drive", "turn"}


def test_a_table_that_holds_no_intervals_is_refused():
    with pytest.raises(episodes.InputError, match="the table of labels: holds no intervals"):
        episodes.segment(TABLE, labels=TABLE[["label"]])

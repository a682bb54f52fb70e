import numpy as np
import pandas as pd
import pytest

from episodes._arrays import SECOND
from episodes._errors import InputError, SettingsError
from episodes._evaluation.labels import MissingLabelsError
from episodes._evaluation.sources import label_channels, labels_from_starts, read_labels
from episodes._log import Channel, Log, Skipped
from episodes._readers.options import ReadOptions
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.results.builders import axis

AXIS = axis(200)
CHANGES = SECOND * np.array([4, 9, 15])
SPEED = np.linspace(0, 1, 200) ** 2
BAG = Log(
    "run.bag",
    (
        Channel("/fsm/state/header.seq", CHANGES, np.arange(3), topic="/fsm/state"),
        Channel("/fsm/state/data", CHANGES, np.array([1, 0, 1]), ("go", "dock"), "/fsm/state"),
        Channel("/odom/x", AXIS.times, SPEED, topic="/odom"),
        Channel("/odom/y", AXIS.times, SPEED, topic="/odom"),
    ),
    403,
    skipped=(Skipped("/mission", "no definition of its type"),),
)


def runs(labels, log=BAG, on=AXIS):
    found = read_labels(labels, log, on, ReadOptions())
    return list(zip(found.starts.tolist(), found.names, strict=True))


def column(values, categories=None):
    return Log("run.csv", (Channel("label", AXIS.times, np.array(values), categories),), 200)


@pytest.mark.parametrize("name", ["/fsm/state", "fsm/state", "/FSM/State", "/fsm/state/data"])
def test_a_state_holds_from_its_first_message(name):
    assert runs(name) == [(0, None), (40, "dock"), (90, "go"), (150, "dock")]


def test_all_of_a_label_topic_is_withheld():
    assert label_channels(BAG, "/fsm/state") == ["/fsm/state/header.seq", "/fsm/state/data"]
    assert label_channels(BAG, "labels.csv") == []


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([3] * 80 + [7] * 120, [(0, "3"), (80, "7")]),
        ([True] * 80 + [False] * 120, [(0, "true"), (80, "false")]),
        ([3] * 80 + [np.nan] * 120, [(0, "3"), (80, None)]),
        ([3] * 40 + [np.nan] + [3] * 39 + [0.5] * 120, [(0, "3"), (80, "0.5")]),
        ([3] + [np.nan] * 79 + [7] + [np.nan] * 119, [(0, "3"), (80, "7")]),
    ],
    ids=["integers", "flags", "partly labelled", "a dropped sample", "written once"],
)
def test_a_column_of_numbers(values, expected):
    assert runs("label", column(values)) == expected


def test_blank_strings_are_unlabelled():
    assert runs("label", column([0] * 80 + [1] * 60 + [-1] * 60, ("go", " "))) == [
        (0, "go"),
        (80, None),
    ]


def test_rows_with_one_stamp_keep_their_own_labels():
    times = SECOND * (np.arange(200) // 4)
    channels = (
        Channel("x", times, np.sin(SPEED * 50)),
        Channel("label", times, np.arange(200) > 81),
    )
    log = Log("run.csv", channels, 200, clock="time")
    timeline = build_timeline(log, TimelineOptions(), ["label"])
    assert len(timeline.axis) == 200
    assert runs("label", log, timeline.axis) == [(0, "false"), (82, "true")]


@pytest.mark.parametrize(
    ("name", "error", "cause"),
    [
        ("/fsm/stat", MissingLabelsError, "no channel, topic or file; did you mean /fsm/state"),
        ("state", MissingLabelsError, "did you mean /fsm/state"),
        ("zzz", MissingLabelsError, "likely label channels: /fsm/state"),
        ("mission", MissingLabelsError, "was not read: no definition of its type"),
        ("/odom", InputError, "has 2 fields; name one of /odom/x, /odom/y"),
        ("/odom/x", InputError, "is a measurement with 200 values"),
    ],
)
def test_a_wrong_name_gets_a_helpful_line(name, error, cause):
    with pytest.raises(error, match=cause):
        runs(name)


@pytest.mark.parametrize("make", [list, np.array, pd.Series, pd.Categorical])
def test_a_label_for_each_step(make):
    assert runs(make(["a"] * 80 + ["b"] * 70 + [None] * 50)) == [(0, "a"), (80, "b"), (150, None)]


def test_rising_integers_are_true_boundaries():
    assert runs([80, 150, 200]) == [(0, ""), (80, ""), (150, "")]


@pytest.mark.parametrize(
    ("labels", "cause"),
    [(["a"] * 5, "5 were given for the 200 steps"), ([5, 900], "within"), ([[1, 2]], "give a")],
)
def test_a_sequence_that_does_not_fit(labels, cause):
    with pytest.raises(SettingsError, match=cause):
        runs(labels)


def test_words_name_a_texts_labels():
    assert labels_from_starts(np.array([0, 2, 5]), "itwasa").names == ("it", "was", "a")

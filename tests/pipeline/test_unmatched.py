"""Patterns and labels that match nothing, or everything."""

import numpy as np
import pytest

import episodes
from tests.bags import making
from tests.pipeline.helpers import robot, run, tables_only, write_logs
from tests.readers.helpers import write


@pytest.mark.parametrize(
    ("flags", "status", "told"),
    [
        (["--exclude", "lable"], 0, "--exclude lable matches no channel; did you mean label?"),
        (["--include", "yaw", "--include", "Speed"], 0, "did you mean speed?"),
        (["--include", "speed,yaw"], 1, "matches no channel; repeat --include for each name"),
        (["--exclude", "*torque*"], 0, "--exclude *torque* matches no channel"),
    ],
)
def test_a_pattern_that_matches_nothing_is_named(tmp_path, flags, status, told):
    done = tables_only(write_logs(tmp_path / "logs", 1, labelled=True), tmp_path / "out", *flags)
    assert done.exit_code == status
    assert told in done.stderr


def test_a_pattern_need_match_in_one_log_only():
    logs = [robot(), robot().drop(columns="label")]
    assert episodes.segment(logs, exclude="label").notes == {}
    assert len(episodes.segment(logs, exclude="lable").notes) == 2


def test_a_models_own_patterns_need_not_match():
    model = episodes.fit(robot(), exclude="label")
    assert episodes.segment(robot().drop(columns="label"), model=model).notes == {}


def test_topics_that_were_not_read_count_as_matched(tmp_path):
    records = [*making.counting(3), *making.ticking("/y", making.FLOAT, [{"data": 1}])]
    bag = making.write(tmp_path, "ros1", records)
    assert episodes.read(bag, include="/x", exclude=["/y/data", "y"]).notes == ()
    assert episodes.read(episodes.read(bag), exclude="/y").notes == ()
    assert "/x/dtaa matches no channel" in episodes.read(bag, include="/x/dtaa").notes[0]


@pytest.mark.parametrize(
    ("options", "columns", "cause"),
    [
        ({}, ["time"], "its only channel (label) is withheld as the labels"),
        ({"exclude": "yaw"}, ["time", "yaw"], "its only selected channel (label) is withheld"),
        ({}, ["time", "seq"], "; the rest (label) is withheld as the labels"),
    ],
)
def test_labels_that_take_all_channels_are_the_cause(options, columns, cause):
    log = robot().assign(seq=range(360))[[*columns, "label"]]
    with pytest.raises(episodes.InputError) as caught:
        episodes.segment(log, labels="label", **options)
    assert cause in str(caught.value)


def test_label_rows_and_files_that_name_no_log(tmp_path):
    logs, out = write_logs(tmp_path / "logs", 1), tmp_path / "out"
    rows = "log,start,end,label\nrun0,100,106,rest\nrnu0.csv,106,112,drive\n,112,118,turn\n"
    done = tables_only(logs, out, "--labels", write(tmp_path / "all.csv", rows))
    told = "all.csv: 2 rows name no log of this run (rnu0.csv, no name)"
    assert (done.exit_code, told in done.stderr) == (0, True)
    assert told in run("evaluate", out, "--labels", tmp_path / "all.csv").stderr
    for name in ("run0.txt", "run 1.txt"):
        write(tmp_path / "labels" / name, "0\t6\trest\n6\t12\tdrive\n")
    done = run("evaluate", out, "--labels", tmp_path / "labels")
    assert "1 file is named after no log of this run (run 1.txt)" in done.stderr


def test_no_value_is_new_to_a_model_that_was_learned_from_it():
    log = robot().drop(columns="label").assign(range=np.repeat([1.0, 2, 3] * 2, 60))
    log.loc[::45, "range"] = np.inf
    assert episodes.segment(log).notes == {}


def test_fit_tells_of_it_too(tmp_path):
    logs = write_logs(tmp_path / "logs", 2, labelled=True)
    done = run("fit", logs, "--exclude", "lable", "-o", tmp_path / "robot.model")
    assert "run0.csv and 1 more: --exclude lable matches no channel" in done.stderr

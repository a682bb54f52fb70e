import json
from pathlib import Path

import pandas as pd
import pytest

import episodes
from episodes._pipeline import segmenting
from tests.pipeline.helpers import logs_in, robot, run, tables_only, write_logs


@pytest.fixture
def logs(tmp_path):
    return write_logs(tmp_path / "logs", 2, labelled=True)


def test_with_no_options_everything_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run("segment", write_logs(tmp_path / "logs", 1))
    assert (done.exit_code, done.stderr) == (0, "")
    assert "episodes-out" in done.stdout
    for name in ("episodes.csv", "kinds.csv", "report.html", "timelines/run0.csv.png"):
        assert (tmp_path / "episodes-out" / name).stat().st_size


def test_the_table_and_the_scores(tmp_path, logs):
    assert tables_only(logs, tmp_path / "out", "--labels", "label", "--length", "6s").exit_code == 0
    table = pd.read_csv(tmp_path / "out" / "episodes.csv")
    starts = table[table.log == "run1.csv"].start
    assert list(starts) == pytest.approx([100, 106, 112, 118, 124, 130], abs=0.25)
    scores = json.loads((tmp_path / "out" / "scores.json").read_text())
    assert (scores["precision"], scores["recall"], scores["f1"]) == (1, 1, 1)


def test_a_label_file_among_the_logs_is_no_log(tmp_path, logs):
    (logs / "truth.csv").write_text("start,end,label\n100,106,a\n106,112,b\n")
    assert tables_only(logs, tmp_path / "out", "--labels", logs / "truth.csv").exit_code == 0
    assert logs_in(tmp_path / "out") == ["run0.csv", "run1.csv"]


def test_bad_logs_are_named_and_the_rest_is_written(tmp_path, logs):
    (logs / "empty.csv").touch()
    (logs / "broken.bag").write_bytes(b"#ROSBAG V2.0\n" + bytes(50))
    done = tables_only(logs, tmp_path / "out")
    assert done.exit_code == 1
    named = {Path(line.split(": ")[1]).name for line in done.stderr.splitlines()}
    assert named == {"broken.bag", "empty.csv"}
    assert logs_in(tmp_path / "out") == ["run0.csv", "run1.csv"]


def test_a_fault_of_ours_costs_one_log(tmp_path, logs, monkeypatch):
    def predict(model, timeline, options, original=segmenting.predict, **others):
        return (
            1 / 0 if timeline.name == "run0.csv" else original(model, timeline, options, **others)
        )

    monkeypatch.delenv("EPISODES_DEBUG", raising=False)
    monkeypatch.setattr(segmenting, "predict", predict)
    done = tables_only(logs, tmp_path / "out")
    assert done.exit_code == 1
    assert "run0.csv: unexpected ZeroDivisionError" in done.stderr
    assert logs_in(tmp_path / "out") == ["run1.csv"]


def test_mixed_robots_are_grouped_and_the_output_says_so(tmp_path, logs):
    write_logs(logs, 1, prefix="arm", channels=("elbow", "wrist", "grip"))
    robot(5).drop(columns="yaw").to_csv(logs / "no_gyro.csv", index=False)
    done = tables_only(logs, tmp_path / "out")
    groups = episodes.Result.load(tmp_path / "out")._run.groups
    assert [group.logs for group in groups] == [1, 3]
    assert "form a group" in done.stdout


@pytest.mark.parametrize("command", ["segment", "inspect"])
def test_a_missing_log_is_one_line(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    done = run(command, "absent\x1b[2J.bag")
    assert (done.exit_code, done.stdout) == (1, "")
    (line,) = done.stderr.splitlines()
    assert line.startswith(r"error: absent\x1b[2J.bag: ")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--length", "soon"], "--length"),
        (["--depth", "2"], "--depth"),
        (["--config", "absent.toml"], "absent.toml"),
    ],
)
def test_a_wrong_call_is_one_line_and_status_2(tmp_path, logs, flags, named):
    done = tables_only(logs, tmp_path / "out", *flags)
    assert (done.exit_code, done.stdout) == (2, "")
    (line,) = done.stderr.splitlines()
    assert named in line


def test_a_config_can_say_everything(tmp_path, logs):
    (tmp_path / "robot.toml").write_text('output = "results"\nplots = false\ncount = 2\n')
    assert run("segment", logs, "--config", tmp_path / "robot.toml", "--count", 3).exit_code == 0
    assert len(pd.read_csv(tmp_path / "results" / "episodes.csv")) == 6
    assert not (tmp_path / "results" / "report.html").exists()


def test_inspect(tmp_path):
    path = tmp_path / "run.csv"
    robot().assign(seq=range(360), firmware=4).to_csv(path, index=False)
    (log,) = json.loads(run("inspect", path, "--json").stdout)
    assert [log] == episodes.inspect(path)
    assert (log["log"], log["records"], log["start"], log["end"]) == ("run.csv", 360, 100, 135.9)
    channels = {channel["name"]: (channel["type"], channel["rate"]) for channel in log["channels"]}
    floats = dict.fromkeys(("speed", "yaw", "load"), ("float", 10))
    assert channels == {**floats, "label": ("string", 10)}
    reasons = {each["name"]: each["reason"] for each in log["skipped"]}
    assert set(reasons) >= {"seq", "firmware"}
    assert "constant" in reasons["firmware"]
    assert log["likely_labels"] == ["label"]
    lines = [line.split() for line in run("inspect", path).stdout.splitlines()]
    assert ["speed", "float", "10", "Hz"] in lines
    assert ["seq", *reasons["seq"].split()] in lines

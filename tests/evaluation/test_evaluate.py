import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import episodes
from episodes._cli.group import commands
from episodes._results.folder import save_run
from episodes._results.run import Group, Run
from tests.results.builders import labels, log_result

STATE = ["dock"] * 30 + ["go"] * 40 + ["dock"] * 30
FRAME = pd.DataFrame(
    {"time": 500 + np.arange(100) / 10, "x": np.sin(np.arange(100)), "state": STATE}
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "logs").mkdir()
    FRAME.to_csv("logs/a.csv", index=False)
    (tmp_path / "labels.txt").write_text("0\t3\tdock\n3\t7\tgo\n7\t10\tdock\n")
    (tmp_path / "theirs.csv").write_text("start,end,kind\n500,503.2,A\n503.2,505,B\n505,510,A\n")
    save_run(tmp_path / "out", Run((log_result(labels=labels([0, 32])),), groups=(Group(1, ()),)))


def run(line):
    return CliRunner().invoke(commands, ["evaluate", *line.split()])


def scores(line):
    done = run(f"{line} --json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def test_a_saved_result_is_scored_again():
    assert (scores("out")["hits"], scores("out --tolerance 0.1s")["hits"]) == (1, 0)
    assert scores("out --labels labels.txt --tolerance 0")["adjusted_rand"] == 1
    assert episodes.evaluate(episodes.Result.load("out"), STATE).f1 == 1


def test_the_table_states_the_tolerance_and_the_baselines():
    printed = " ".join(run("out").stdout.lower().split())
    for expected in ("±5 steps (the default", "random", "all locations"):
        assert expected in printed


@pytest.mark.filterwarnings("ignore:without the log, a step is taken as 0.1 s")
@pytest.mark.parametrize(
    "given",
    [
        "logs --labels state",
        "logs/a.csv --labels labels.txt",
        ". --labels labels.txt",
        "--labels labels.txt",
    ],
)
def test_another_tools_file(given):
    found = scores(f"theirs.csv {given} --tolerance 0.2s")
    assert (found["precision"], found["recall"]) == (0.5, 0.5)
    assert found["timing_error_seconds"] == pytest.approx(0.2)
    assert found["kinds_against_labels"] == {"A": {"dock": 60, "go": 22}, "B": {"go": 18}}


def test_boundaries_as_steps():
    assert episodes.evaluate([6, 12], [10, 16], steps=30, tolerance=5).f1 == 1
    assert episodes.evaluate(np.array([70, 0, 31, 100]), STATE).found == 2
    assert episodes.evaluate([31], "state", log=FRAME, tolerance="0.1s").recall == 0.5
    assert episodes.evaluate([], FRAME["state"]).f1 == 0
    assert episodes.evaluate([2, 5, 7], log="it was a bright cold day").hits == 2


def test_a_broken_log_costs_only_itself(tmp_path):
    (tmp_path / "logs/b.csv").touch()
    done = run("theirs.csv logs --labels state --json")
    assert (done.exit_code, len(json.loads(done.stdout)["logs"])) == (1, 1)
    assert "b.csv" in done.stderr


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("nothing", 1, "nothing: no such file or folder"),
        ("logs", 1, "holds no saved result"),
        ("theirs.csv logs", 2, "give --labels"),
        ("theirs.csv --labels state", 2, "give the log as well"),
        ("theirs.csv logs --labels stat", 1, "did you mean state?"),
        ("theirs.csv logs --labels lables.txt", 1, "lables.txt: no such file"),
        ("out --rate 5", 2, "leave out --rate"),
    ],
)
def test_a_wrong_call_gets_one_line(line, status, cause):
    done = run(line)
    assert (done.exit_code, len(done.stderr.splitlines())) == (status, 1)
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("found", "true", "cause"),
    [([5], [6], "give `steps` or `log`"), ([2.5], STATE, "whole steps"), ([101], STATE, "within")],
)
def test_boundaries_that_cannot_be_placed(found, true, cause):
    with pytest.raises(episodes.SettingsError, match=cause):
        episodes.evaluate(found, true)

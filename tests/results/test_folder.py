import pickle
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import episodes
from episodes._errors import InputError
from episodes._log import Skipped
from episodes._readers.source import Source
from episodes._reporting.tables import episode_table
from episodes._results.folder import (
    SavedResults,
    load_run,
    log_result_path,
    save_log_result,
    save_run,
)
from episodes._results.run import Group, Run, Trace
from tests.pipeline.helpers import write_logs
from tests.results.builders import labels, log_result


def test_a_run_comes_back_whole(tmp_path):
    full = log_result(
        traces=(Trace("mode", np.array([0, 5]), np.array([1, np.nan]), ("off", "on")),),
        labels=labels([0, 40], ["go", None], edges=True),
        source=Source("run.bag", "ros1", Path("/logs/run.bag"), (Path("/logs/run.bag"),)),
        taught=True,
    )
    failures, settings = (Skipped("bad.bag", "empty"),), {"include": ["/tf"], "length": "5s"}
    run = Run((full, log_result("b")), {"A": "fast"}, (Group(2, ("mode",)),), failures, settings)
    save_run(tmp_path, run)
    back = load_run(tmp_path)
    assert vars(replace(back, results=())) == vars(replace(run, results=()))
    assert repr(list(back.results)) == repr(list(run.results))
    assert [each.log for each in back.results[1:]] == ["b"]


def test_a_result_of_the_first_format_still_opens():
    """Never regenerate these files: they stand for the results that users have."""
    result = episodes.Result.load(Path(__file__).with_name("saved_v1"))
    assert (result.logs, result.kinds["B"]) == (("note.txt", "run.bag"), "at rest")
    assert result.episodes["kind"].tolist() == ["it", "was", "a", "A", "B", "A"]
    assert result.episodes["channels"].iloc[-1] == "speed | yaw"
    assert result["run.bag"].boundaries.tolist() == [30, 70]
    assert (result.scores.hits, result.scores.true, result.scores.taught) == (3, 4, 1)
    assert result.failures == (Skipped("bad.bag", "is empty"),)
    assert result["run.bag"].plot().axes


def test_an_unfinished_run_leaves_the_earlier_result_until_it_is_saved(tmp_path):
    save_run(tmp_path, Run((log_result("old"),)))
    save_log_result(tmp_path, log_result("new"), "key")
    assert set(episode_table(load_run(tmp_path).results)["log"]) == {"old"}
    save_run(tmp_path, Run(SavedResults(tmp_path, ["key"])))
    assert [each.log for each in load_run(tmp_path).results] == ["new"]
    assert list(log_result_path(tmp_path, "key").parent.iterdir()) == [
        log_result_path(tmp_path, "key")
    ]


def test_a_folder_without_a_result_says_what_to_give(tmp_path):
    with pytest.raises(InputError, match="holds no saved result; give the folder"):
        load_run(tmp_path)


def test_a_result_outlives_a_second_run_into_its_folder(tmp_path):
    logs, out = write_logs(tmp_path / "logs"), tmp_path / "out"
    first = episodes.segment(logs, output=out, plots=False, count=6)
    second = episodes.segment(logs, output=out, plots=False, count=2)
    assert (len(first.episodes), len(second.episodes)) == (18, 6)
    assert len(first["run1.csv"].boundaries) == 5


def test_files_stay_while_any_process_reads_them_and_no_longer(tmp_path):
    save_run(tmp_path, Run((log_result("a"), log_result("b"))))
    script = (
        "import sys, episodes\n"
        "result = episodes.Result.load(sys.argv[1])\n"
        "print(flush=True), input(), print(*result.logs, flush=True), input()\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], **pipes) as reader:
        reader.stdout.readline()
        for name in "cd":
            save_run(tmp_path, Run((log_result(name),)))
        reader.stdin.write("\n")
        assert reader.stdout.readline() == "a b\n"
        reader.kill()
    save_run(tmp_path, Run((log_result("e"),)))
    assert len(list(log_result_path(tmp_path, "any").parent.iterdir())) == 1


def test_a_pickled_or_version_1_result_outlives_the_next_run_too(tmp_path):
    shutil.copytree(Path(__file__).with_name("saved_v1"), tmp_path, dirs_exist_ok=True)
    old = episodes.Result.load(tmp_path)
    save_run(tmp_path, Run((log_result("a"), log_result("b"))))
    assert old.logs == ("note.txt", "run.bag")
    copy = pickle.loads(pickle.dumps(episodes.Result.load(tmp_path)))
    save_run(tmp_path, Run((log_result("c"),)))
    assert copy.logs == ("a", "b")

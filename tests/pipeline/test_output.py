import errno

import pytest

from episodes import Result
from episodes._pipeline import fit_groups, publishing, segmenting
from tests.pipeline.helpers import (
    logs_in,
    robot,
    run,
    spy,
    tables_only,
    visible_files,
    write_logs,
)

NAMES = ["run0.csv", "run1.csv", "run2.csv"]


@pytest.fixture
def logs(tmp_path):
    return write_logs(tmp_path / "logs")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def fail_on_call(monkeypatch, module, name, number, error):
    calls, original = [], getattr(module, name)

    def failing(*arguments, **keywords):
        calls.append(arguments)
        if len(calls) == number:
            raise error
        return original(*arguments, **keywords)

    monkeypatch.setattr(module, name, failing)


@pytest.mark.parametrize("place", ["logs/results", "logs", "."])
def test_outputs_are_never_taken_for_logs(tmp_path, logs, place):
    for _ in range(2):
        assert tables_only(logs, tmp_path / place).exit_code == 0
        assert logs_in(tmp_path / place) == NAMES
    assert tables_only(tmp_path, tmp_path / "again").exit_code == 0
    assert logs_in(tmp_path / "again") == [f"logs/{name}" for name in NAMES]


def test_an_input_is_never_overwritten(logs):
    (logs / "run0.csv").rename(logs / "episodes.csv")
    before = visible_files(logs)
    done = tables_only(logs, logs)
    assert done.exit_code == 2
    assert "would overwrite the input" in done.stderr
    assert visible_files(logs) == before


def test_nothing_of_an_earlier_run_lingers_and_the_users_files_stay(tmp_path, out):
    logs = write_logs(tmp_path / "logs", 1, labelled=True)
    run("segment", logs, "-o", out, "--labels", "label", "--plot-format", "svg")
    assert {"timelines/run0.csv.svg", "report.html", "scores.json"} < set(visible_files(out))
    (out / "timelines" / "mine.svg").write_text("mine")
    tables_only(logs, out)
    assert set(visible_files(out)) == {
        "episodes.csv",
        "scales.csv",
        "kinds.csv",
        "timelines/mine.svg",
    }


def test_after_ctrl_c_a_rerun_does_only_what_is_left(tmp_path, logs, out, monkeypatch):
    with monkeypatch.context() as patch:
        fail_on_call(patch, segmenting, "predict", 3, KeyboardInterrupt())
        assert tables_only(logs, out).exit_code == 130
    assert visible_files(out) == {}
    learned, applied = spy(monkeypatch, fit_groups, "fit"), spy(monkeypatch, segmenting, "predict")
    assert tables_only(logs, out).exit_code == 0
    assert (len(learned), len(applied)) == (0, 1)
    tables_only(logs, tmp_path / "unbroken")
    assert visible_files(out) == visible_files(tmp_path / "unbroken")


@pytest.mark.parametrize(
    ("module", "name"), [(segmenting, "save_log_result"), (publishing, "write_tables")]
)
def test_a_full_disk_leaves_the_earlier_result_whole(logs, out, monkeypatch, module, name):
    tables_only(logs, out)
    files, table = visible_files(out), Result.load(out).episodes
    fail_on_call(monkeypatch, module, name, 1, OSError(errno.ENOSPC, "No space left on device"))
    done = tables_only(logs, out, "--count", 2)
    assert (done.exit_code, done.stderr) == (1, "error: No space left on device\n")
    assert visible_files(out) == files
    assert Result.load(out).episodes.equals(table)


def test_a_rerun_sees_every_change(tmp_path, logs, out):
    labels = tmp_path / "labels.csv"
    labels.write_text("start,end,label\n100,106,a\n106,112,b\n")
    changes = [
        lambda: ["--labels", labels],
        lambda: labels.write_text("start,end,label\n100,103,a\n103,112,b\n") and [],
        lambda: robot(7, episodes=4).drop(columns="label").to_csv(logs / NAMES[0], index=False),
        lambda: (logs / NAMES[1]).unlink(),
        lambda: ["--count", 3],
        lambda: ["--exclude", "yaw"],
    ]
    flags, seen = [], []
    for number, change in enumerate(changes):
        flags += change() or []
        assert tables_only(logs, out, *flags).exit_code == 0
        tables_only(logs, tmp_path / f"fresh{number}", *flags, "--no-cache")
        assert visible_files(out) == visible_files(tmp_path / f"fresh{number}")
        assert visible_files(out) not in seen
        seen.append(visible_files(out))


def test_reruns_do_not_pile_up_hidden_work(logs, out):
    counts = set()
    for count in (2, 3):
        tables_only(logs, out, "--count", count)
        counts.add(len(list(out.rglob("*"))))
    assert len(counts) == 1

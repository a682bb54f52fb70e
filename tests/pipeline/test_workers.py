import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from episodes._errors import EpisodesError, InputError
from episodes._log import Log
from episodes._pipeline.batch import Batch
from episodes._pipeline.progress import progress_bar
from episodes._pipeline.workers import InProcess
from episodes._pipeline.workers.choice import start_workers
from episodes._pipeline.workers.local import LocalWorkers
from episodes._settings.settings import Settings
from tests.pipeline.helpers import run, tables_only, visible_files, write_logs


@pytest.fixture(scope="module")
def scheduler():
    distributed = pytest.importorskip("distributed")
    import dask

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
    ):
        yield cluster.scheduler_address


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """Two robots and a damaged log, and the files that one process makes of them."""
    folder = tmp_path_factory.mktemp("fleet")
    logs = write_logs(folder / "logs", 3)
    write_logs(logs / "arm", 2, channels=("elbow", "wrist", "grip"))
    (logs / "broken.parquet").write_bytes(b"PAR1" + bytes(100))
    assert tables_only(logs, folder / "out", "--jobs", 1).exit_code == 1
    return logs, visible_files(folder / "out")


@pytest.mark.slow
def test_the_cluster_writes_the_same_bytes(tmp_path, fleet, scheduler):
    logs, expected = fleet
    done = tables_only(logs, tmp_path, "--scheduler", scheduler)
    assert done.exit_code == 1
    assert "broken.parquet" in done.stderr
    assert visible_files(tmp_path) == expected


def test_local_workers_write_the_same_bytes_from_a_script_with_no_main_guard(tmp_path, fleet):
    logs, expected = fleet
    script = tmp_path / "script.py"
    script.write_text(
        "import episodes, sys\n"
        "print('began')\n"
        "episodes.segment(sys.argv[1], output=sys.argv[2], jobs=2, plots=False)\n"
    )
    command = [sys.executable, script, logs, tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300)
    assert done.stdout == "began\n"
    assert "SkippedLogWarning: broken.parquet" in done.stderr
    assert visible_files(tmp_path / "out") == expected


def test_a_task_may_outlast_the_wait_for_it(scheduler, monkeypatch):
    monkeypatch.setattr("episodes._pipeline.workers.cluster._POLL_SECONDS", 0.01)
    with closing(start_workers([], Settings({"scheduler": scheduler}), figures=False)) as workers:
        assert list(workers.map(time.sleep, [0.3])) == [(0, None)]


def test_workers_must_see_the_storage(tmp_path, scheduler):
    settings = Settings({"scheduler": scheduler})
    with pytest.raises(EpisodesError, match=r"cannot see .*elsewhere"):
        start_workers([], settings, figures=False, shared=[tmp_path / "elsewhere"])


@pytest.mark.parametrize("where", ["local", "cluster"])
@pytest.mark.slow
def test_a_dying_worker_costs_at_most_its_log(tmp_path, request, where):
    def task(log):
        first_time = not (tmp_path / log.name).exists()
        (tmp_path / log.name).touch()
        if log.name == "deadly" or (log.name == "unlucky" and first_time):
            os._exit(1)
        if log.name == "damaged":
            raise InputError(log.name, "cut off")
        return log.name.upper()

    if where == "cluster":  # There, one death takes along what was queued on that worker.
        (tmp_path / "unlucky").touch()
    logs = [Log(name, (), 0) for name in ("a", "deadly", "b", "unlucky", "damaged", "c")]
    given = {"jobs": 2} if where == "local" else {"scheduler": request.getfixturevalue("scheduler")}
    workers = start_workers(logs, Settings(given), figures=False)
    with closing(workers), progress_bar(1, shown=False) as progress:
        batch = Batch(logs, workers, progress)
        answers = batch.each(task, dict.fromkeys(batch.remaining, ()))
    assert answers == {0: "A", 2: "B", 3: "UNLUCKY", 5: "C"}
    assert [failure.name for failure in batch.failures] == ["damaged", "deadly"]
    assert "worker died" in batch.failures[1].reason


@pytest.mark.parametrize(("count", "kind"), [(1, InProcess), (5, InProcess), (500, LocalWorkers)])
def test_workers_start_only_where_they_pay(monkeypatch, count, kind):
    monkeypatch.setattr("loky.cpu_count", lambda: 8)
    logs = [Log(str(number), (), 0) for number in range(count)]
    assert isinstance(start_workers(logs, Settings({}), figures=True), kind)


def test_without_dask_the_error_says_what_to_install(tmp_path, fleet, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "episodes._pipeline.workers.cluster", raising=False)
    done = tables_only(fleet[0], tmp_path, "--scheduler", "unused")
    assert done.exit_code == 2
    assert "[cluster]" in done.stderr


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="looks for processes in /proc")
def test_workers_do_not_outlive_a_killed_run():
    script = (
        "import os, time\n"
        "from episodes._pipeline.workers.local import LocalWorkers\n"
        "def task(item):\n"
        "    print(os.getpid(), flush=True)\n"
        "    time.sleep(120)\n"
        "list(LocalWorkers(1).map(task, [0]))\n"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        worker = int(parent.stdout.readline())
        parent.send_signal(signal.SIGKILL)
    for _ in range(600):
        if not is_running(worker):
            return
        time.sleep(0.1)
    pytest.fail("the worker is still running")


def is_running(process):
    try:
        return "zombie" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


@pytest.mark.slow
def test_the_cluster_finds_the_same_matches(tmp_path, fleet, scheduler):
    example = ("--like", "run0.csv", "--start", 106, "--end", 112)
    for output, workers in (("one", ("--jobs", 1)), ("many", ("--scheduler", scheduler))):
        assert run("find", fleet[0], *example, *workers, "-o", tmp_path / output).exit_code == 1
    assert visible_files(tmp_path / "one").keys() == {"matches.csv", "matches.html"}
    assert visible_files(tmp_path / "many") == visible_files(tmp_path / "one")

"""Installs as robots and clusters have them: read-only, and for a user without a home."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import tomli

import episodes
from tests.conftest import ROOT

NO_HOME = """
import pwd
def no_such_user(uid):
    raise KeyError(uid)
pwd.getpwuid = no_such_user
"""
KERNEL = """
from episodes._arrays import kernel
@kernel
def twice(number):
    return 2 * number
"""
USE = "from episodes.example import twice; print(twice(21))"
BUILD = "from episodes._kernels import caches; caches.building_into = caches.BUILT; " + USE


def python(code, folder, **variables):
    ours = ("HOME", "EPISODES_", "NUMBA_", "XDG_", "MPL")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
    environment |= {"PYTHONPATH": str(folder / "site"), "EPISODES_COMPILE_NOTICE": "1"} | variables
    command = [sys.executable, "-B", "-c", NO_HOME + code]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def package(tmp_path):
    """Root may write anywhere, so files stand in the way of the folders of caches."""
    copy = tmp_path / "site" / "episodes"
    left_out = shutil.ignore_patterns("__pycache__", "machine_code")
    shutil.copytree(Path(episodes.__file__).parent, copy, ignore=left_out)
    (copy / "example.py").write_text(KERNEL)
    for source in copy.rglob("__init__.py"):
        source.with_name("__pycache__").touch()
    return copy


@pytest.mark.slow
def test_the_command_runs_where_nothing_can_be_cached(tmp_path, package):
    rows = (f"{n / 10},{n // 50 % 2},{n // 50 % 3}\n" for n in range(300))
    (tmp_path / "log.csv").write_text("time,gripper,mode\n" + "".join(rows))
    run = """
import sys
from episodes._cli import main
sys.argv[1:] = "segment log.csv -o out --method voting --no-progress".split()
main()
"""
    assert re.fullmatch(
        r"note: compiling on every run; set NUMBA_CACHE_DIR.*\n", python(run, tmp_path).stderr
    )
    assert (tmp_path / "out" / "report.html").is_file()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["log.csv", "out", "site"]


@pytest.mark.slow
def test_built_machine_code_serves_until_the_source_changes(tmp_path, package):
    python(BUILD, tmp_path)
    os.utime(package / "example.py", (0, 0))
    done = python(USE, tmp_path)
    assert (done.stdout, done.stderr) == ("42\n", "")
    (package / "example.py").write_text(KERNEL.replace("2 *", "3 *"))
    assert python(USE, tmp_path).stdout == "63\n"


@pytest.mark.slow
def test_a_damaged_cache_is_made_anew(tmp_path, package):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    assert "done once" in python(USE, tmp_path, **cache).stderr
    next((tmp_path / "cache").rglob("*.nbi")).write_bytes(b"")
    assert python(USE, tmp_path, **cache).stdout == "42\n"
    assert python(USE, tmp_path, **cache).stderr == ""


def test_the_rehearsal_needs_only_the_builds_libraries_and_leaves_nothing_to_compile(tmp_path):
    project = tomli.loads((ROOT / "pyproject.toml").read_text())
    hook = project["tool"]["hatch"]["build"]["targets"]["wheel"]["hooks"]["custom"]
    assert set(hook["dependencies"]) <= set(project["project"]["dependencies"])
    absent = set(project["project"]["dependencies"]) - {*hook["dependencies"]}
    modules = {re.match(r"[\w-]+", each)[0].replace("-", "_") for each in absent} - {"numpy"}
    code = f"""
import gc, sys, numba, episodes
def signatures():
    kernels = (each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher)
    return {{(k.__name__, s) for k in kernels if "episodes" in k.__module__ for s in k.signatures}}
from episodes._model.rehearsal import rehearse
rehearse()
print(sorted(sys.modules.keys() & {modules | {"sklearn", "PIL"}}))
before = signatures()
episodes.segment("{ROOT / "sample_logs" / "short.mcap"}", output="out", jobs=1)
episodes.find("{ROOT / "sample_logs" / "short.mcap"}", start=5, end=10)
print(signatures() - before)
"""
    shared = {name: os.environ[name] for name in ("HOME", "NUMBA_CACHE_DIR") if name in os.environ}
    place = str(Path(episodes.__file__).parents[1])
    done = python(code, tmp_path, PYTHONPATH=place, EPISODES_CACHE_DIR=str(tmp_path), **shared)
    assert done.stdout == "[]\nset()\n"

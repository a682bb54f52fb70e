"""The commands that the report offers."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from episodes._readers.source import MIXED, Source
from episodes._reporting.page.commands import commands_for, quoted
from episodes._results.run import Run
from tests.reporting.samples import AWKWARD


@pytest.mark.skipif(not shutil.which("bash") or os.name == "nt", reason="needs bash")
@pytest.mark.parametrize("name", ["a b", "it's $HOME `x` *", "a\n'b\\n", AWKWARD, "\udcff.bag"])
def test_a_shell_reads_a_quoted_name_as_it_is(name):
    word = quoted(name)
    done = subprocess.run(["bash", "-c", f"printf %s {word}"], capture_output=True, check=True)
    assert (done.stdout, word.isprintable()) == (os.fsencode(name), True)


def test_logs_are_read_as_the_run_read_them():
    settings = {"include": ["/a b", "c*"], "rate": 5.0, "length": "5s", "tokens": False}
    run = Run([], settings=settings, inputs=("/my logs",), withheld=("state",))
    assert shlex.split(commands_for(run, []).fit) == [
        *("episodes", "fit", "/my logs", "--include", "/a b", "--include", "c*", "--rate", "5.0"),
        *("--exclude", "state", "--labels", "labels.csv", "-o", "robot.model"),
    ]


def test_an_old_result_names_its_files_and_logs_in_memory_cannot_be_searched():
    paths = {"a.bag": "/x/a.bag", "day/b.bag": "/y/day/b.bag", "day/c.h5#1": "/y/day/c.h5"}
    sources = [Source(name, "", Path(path), ()) for name, path in paths.items()]
    assert commands_for(Run([]), sources).find == "episodes find /x/a.bag /y"
    assert commands_for(Run([]), []).find == ""


@pytest.mark.parametrize(("name", "format_"), [("run_*.bag", "ros1"), ("run_0.bag", MIXED)])
def test_a_joined_log_is_given_as_the_folder_of_its_files(name, format_):
    files = (Path("/x/run_0.bag"), Path("/x/run_1.bag"))
    source = Source(name, format_, files[0], files)
    assert commands_for(Run([]), [source]).find == "episodes find /x"

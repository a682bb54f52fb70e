import pytest
from click.testing import CliRunner

from episodes._cli.group import commands
from episodes._results.folder import save_run
from episodes._results.run import Run
from tests.reporting.samples import KINDS, SECOND, labelled, result, text


@pytest.fixture
def plot(tmp_path, monkeypatch):
    """Runs `episodes plot` on a saved result whose logs do not exist."""
    monkeypatch.chdir(tmp_path)
    late = result(log="../late[1].csv", timing={"start": 1000 * SECOND})
    logs = [labelled(), late, text(["it", "was"])]
    save_run(tmp_path / "out", Run(logs, KINDS, settings={"tolerance": "0.3s"}))
    return lambda *arguments: CliRunner().invoke(commands, ["plot", "out", *arguments])


def files(folder):
    found = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return sorted(name for name in found if ".episodes" not in name)


def test_everything_is_redrawn_inside_the_folder(plot, tmp_path):
    called = plot("--plot-format", "svg")
    assert called.exit_code == 0
    assert sorted(called.stdout.split()) == files(tmp_path)
    assert len(files(tmp_path / "out/timelines")) == 3
    assert "±0.3 s" in (tmp_path / "out/report.html").read_text("utf-8")


def test_one_log_goes_to_one_file_at_another_tolerance(plot, tmp_path):
    assert plot("--log", "run.*", "--tolerance", "11s", "-o", "a.svg").exit_code == 0
    assert "3 hits" in (tmp_path / "a.svg").read_text("utf-8")
    assert plot("--log", "../late[1].csv", "-o", "b.svg").exit_code == 0
    assert plot("--log", "story.txt", "-o", "c.txt").exit_code == 0
    assert (tmp_path / "c.txt").read_text() == "it|was\n"
    assert files(tmp_path) == ["a.svg", "b.svg", "c.txt"]


def test_a_range_is_drawn_for_the_logs_that_have_it(plot, tmp_path):
    assert plot("--start", "20", "--end", "0.5min").exit_code == 0
    assert files(tmp_path) == ["out/timelines/run.csv.20to30.png"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--log nope", "matches none of run.csv"),
        ("-o a.png", "choose with --log"),
        ("-o a.bmp", "give a folder"),
        ("-o a.txt --log run.csv", "run.csv is not one"),
        ("-o a.html --start 3", "a report has every log"),
        ("--start soon", "not a time"),
        ("--start 9 --end 3", "after --start"),
        ("--start 5000", "runs from 0 to 60"),
    ],
)
def test_a_wrong_call_gets_one_line(plot, tmp_path, arguments, cause):
    called = plot(*arguments.split())
    assert (called.exit_code, called.stderr.count("\n"), files(tmp_path)) == (2, 1, [])
    assert cause in called.stderr

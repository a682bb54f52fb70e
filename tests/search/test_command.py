import pandas as pd
import pytest

import episodes
from episodes import _readers
from tests.pipeline.helpers import run, spy, tables_only, write_logs
from tests.search.planted import assert_found
from tests.search.test_find import FIRST, SECOND

EXAMPLE = ("--like", "a.csv", "--start", "12s", "--end", "15s")
PLANTED = [("a.csv", 40, 43), ("day 2/b.csv", 5, 7), ("day 2/b.csv", 30, 35)]


@pytest.fixture
def logs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "logs" / "day 2").mkdir(parents=True)
    FIRST.to_csv("logs/a.csv", index=False)
    SECOND.to_csv("logs/day 2/b.csv", index=False)
    return tmp_path / "logs"


def test_the_table_is_printed_and_written_and_reads_as_labels(logs):
    done = run("find", logs, *EXAMPLE, "--top", 3, "--name", "grasp")
    assert (done.exit_code, done.stderr) == (0, "")
    assert done.stdout.count("day 2/b.csv") == 2
    written = pd.read_csv("episodes-found/matches.csv")
    assert_found(written, PLANTED)
    returned = episodes.find(logs, like="logs/a.csv", start=12, end=15, top=3)
    pd.testing.assert_frame_equal(written.drop(columns="label"), returned, check_dtype=False)
    scores = episodes.segment(logs, labels="episodes-found/matches.csv").scores
    assert scores.true == 6


def test_clips_hold_the_rows_of_the_matches_and_are_never_searched(logs):
    for top in (3, 2):
        done = run("find", logs, *EXAMPLE, "--top", top, "--clips", "-o", logs)
        assert done.exit_code == 0
        matches = pd.read_csv(logs / "matches.csv")
        clips = sorted((logs / "match-clips").iterdir())
        assert len(clips) == top
        for match, clip in zip(matches.itertuples(), clips, strict=True):
            rows = pd.read_csv(logs / match.log).query("@match.start <= time < @match.end")
            pd.testing.assert_frame_equal(pd.read_csv(clip), rows.reset_index(drop=True))


def test_a_saved_result_gives_the_example_and_stays_whole(tmp_path):
    fleet, out = write_logs(tmp_path / "fleet", 2, labelled=True), tmp_path / "out"
    tables_only(fleet, out, "--count", 6, "--labels", "label", "--exclude", "load")
    done = run("find", out, "--like", "run0.csv", "--episode", 1, "-o", out)
    assert "Like run0.csv from 106.000 to 112.000" in done.stdout
    assert "load" not in done.stdout
    assert "label (" not in done.stdout
    expected = [("run0.csv", 124, 130), ("run1.csv", 100, 106), ("run1.csv", 118, 124)]
    assert_found(pd.read_csv(out / "matches.csv"), expected)
    assert len(episodes.Result.load(out).episodes) == 12


def test_a_second_search_decodes_nothing(logs, monkeypatch):
    run("find", logs, *EXAMPLE, "--no-plots")
    reads = spy(monkeypatch, _readers, "read")
    assert run("find", logs, *EXAMPLE, "--no-plots").exit_code == 0
    assert not reads
    run("find", logs, *EXAMPLE, "--no-plots", "--no-cache")
    assert len(reads) == 2


@pytest.mark.slow
def test_workers_find_the_same(logs):
    alone, together = (episodes.find(logs, like="a", start=12, end=15, jobs=n) for n in (1, 2))
    pd.testing.assert_frame_equal(alone, together)


def test_the_example_may_be_in_a_config_file(logs):
    (logs.parent / "grasp.toml").write_text('like = "a.csv"\nstart = 12\nend = "15s"\ntop = 3\n')
    assert run("find", logs, "--config", "grasp.toml").exit_code == 0
    assert_found(pd.read_csv("episodes-found/matches.csv"), PLANTED)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (EXAMPLE[2:], 2, "say which log holds the example with --like: one of a.csv, day 2/b.csv"),
        (("--like", "a.csv", "--start", "2min"), 1, "a.csv: nothing between --start and --end"),
        ((*EXAMPLE, "absent.csv"), 1, "absent.csv: does not exist"),
    ],
)
def test_a_fault_gets_one_line(logs, flags, status, message):
    done = run("find", logs, *flags, "--no-plots")
    assert done.exit_code == status
    (line,) = done.stderr.splitlines()
    assert line.startswith(f"error: {message}")

"""Segmenting only the time between `start` and `end`."""

import pandas as pd
import pytest

import episodes
from tests.pipeline.helpers import robot, tables_only

TABLE = robot()
RANGE = {"start": "103s", "end": 121, "count": 4}


def test_a_range_gives_what_its_rows_alone_would():
    result = episodes.segment(TABLE, labels="label", **RANGE)
    alone = episodes.segment(TABLE[30:210], labels="label", count=4)
    pd.testing.assert_frame_equal(result.episodes, alone.episodes)
    assert (result.scores.true, result.scores.f1) == (3, 1)
    for labels in ("label", TABLE.label, TABLE.label[30:210]):
        assert (result.score(labels).true, result.score(labels).f1) == (3, 1)
    assert set(episodes.fit(TABLE, labels="label", end=112).kinds) == {"rest", "drive"}


def test_exports_keep_to_the_range_and_count_from_the_start_of_the_log(tmp_path):
    log, out = tmp_path / "run.csv", tmp_path / "out"
    TABLE.drop(columns="label").to_csv(log, index=False)
    tables_only(log, out, "--count", 6)
    assert tables_only(log, out, "--start", "103s", "--end", 121, "--count", 4).exit_code == 0
    result = episodes.Result.load(out)
    rows = pd.concat(map(pd.read_csv, result.export("clips", tmp_path / "clips")))
    assert rows.time.tolist() == TABLE.time[30:210].tolist()
    (labels,) = result.export("audacity", tmp_path / "labels")
    assert labels.read_text().startswith("3\t")
    assert (result.score(labels).true, result.score(labels).f1) == (3, 1)


def test_a_log_with_nothing_in_the_range_is_named():
    with pytest.warns(episodes.SkippedLogWarning, match="log-2: nothing between --start and --end"):
        result = episodes.segment([TABLE, TABLE[:100]], start=112)
    assert result.logs == ("log-1",)

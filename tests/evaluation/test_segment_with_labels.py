"""Labels on their whole way, from a user's files through `segment`."""

import numpy as np
import pandas as pd
import pytest

import episodes

STATE = np.repeat(["dock", "go", "turn"] * 4, 50)
FRAME = pd.DataFrame(
    {"time": 1_700_000_000 + np.arange(600) / 10, "fast": STATE == "go", "left": STATE == "turn"}
)


def segment(source, **options):
    return episodes.segment(source, method="voting", count=12, jobs=1, **options)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize(("labelled", "true"), [(range(170), 3), (range(290, 320), 1)])
def test_a_partly_labelled_column_is_not_stretched_over_the_log(tmp_path, suffix, labelled, true):
    frame = FRAME.assign(state=pd.Series(STATE)[labelled])
    getattr(frame, f"to_{suffix}")(tmp_path / f"run.{suffix}", index=False)
    scores = segment(tmp_path, labels="state").scores
    assert scores.true == true
    assert sum(sum(row.values()) for row in scores.kinds_against_labels.values()) == len(labelled)


def test_a_label_written_once_in_a_spreadsheet_holds(tmp_path):
    FRAME.assign(state=pd.Series(STATE)[::50]).to_csv(tmp_path / "run.csv", index=False)
    assert segment(tmp_path, labels="state").scores.true == 11


def test_the_episode_table_serves_as_labels(tmp_path):
    (tmp_path / "logs").mkdir()
    FRAME.to_csv(tmp_path / "logs/a.csv", index=False)
    FRAME[70:].drop(columns="time").to_csv(tmp_path / "logs/=b.csv", index=False)
    result = segment(tmp_path / "logs", output=tmp_path / "out", plots=False)
    scores = result.score(tmp_path / "out/episodes.csv", tolerance=0)
    assert (scores.f1, scores.covering, scores.adjusted_rand, len(scores.logs)) == (1, 1, 1, 2)
    assert scores.true == len(result.episodes) - 2 > 10

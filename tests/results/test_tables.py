import csv
import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from episodes._arrays import SECOND
from episodes._cells import cell, unguarded
from episodes._log import Skipped
from episodes._reporting.summary.digest import digest_of
from episodes._reporting.tables import episode_table, write_tables
from episodes._results.run import Run
from episodes._results.scoring import score_run
from episodes._timeline.timeline import clockless_axis
from tests.results.builders import axis, labels, log_result


def written(folder, *log_results, **fields):
    run = Run(log_results, **fields)
    write_tables(run, score_run(run), folder)
    return (folder / "episodes.csv").read_text().splitlines()


def test_times_since_1970_keep_every_digit(tmp_path):
    assert written(tmp_path, log_result()) == [
        "log,episode,start,end,duration,kind,confidence,start_step,end_step,channels,experts",
        "run.bag,0,1700000000.123456789,1700000003.123456789,3,A,1.0,0,30,,",
        "run.bag,1,1700000003.123456789,1700000007.123456789,4,B,0.5,30,70,speed | yaw,entropy",
        "run.bag,2,1700000007.123456789,1700000010.123456789,3,A,0.75,70,100,speed | yaw,entropy",
    ]


@pytest.mark.parametrize(
    ("on", "times"),
    [
        (clockless_axis(100), ["0,30,30", "30,70,40", "70,100,30"]),
        (axis(100, -3_250_000_000), ["-3.25,-0.25,3", "-0.25,3.75,4", "3.75,6.75,3"]),
    ],
)
def test_offsets_and_times_before_zero(tmp_path, on, times):
    assert [
        ",".join(row.split(",")[2:5]) for row in written(tmp_path, log_result(on=on))[1:]
    ] == times


@pytest.mark.parametrize(
    "log_results", [(), (log_result(), log_result("b", clockless_axis(9), (), ("A",)))]
)
def test_the_data_frame_is_the_csv(tmp_path, log_results):
    written(tmp_path, *log_results)
    read = pd.read_csv(tmp_path / "episodes.csv", keep_default_na=False)
    pd.testing.assert_frame_equal(episode_table(log_results), read, check_dtype=False, rtol=1e-15)


def test_names_are_never_formulas(tmp_path):
    named = log_result("=cmd|' /C calc'!A0", kinds=('@a,"b"\r', "-1", "+x"))
    written(tmp_path, named, kinds={"-1": "-speed high"})
    with (tmp_path / "episodes.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows[0]["log"] == "'=cmd|' /C calc'!A0"
    assert [row["kind"] for row in rows] == ['\'@a,"b"\r', "-1", "'+x"]
    assert "'-speed high" in (tmp_path / "kinds.csv").read_text()


@given(st.text("'=+-@ \t\r\n\",;1.a", min_size=1, max_size=6))
def test_a_cell_reads_back(text):
    assert unguarded(next(csv.reader([cell(text)]))[0]) == text


def test_kinds_are_summed_over_logs(tmp_path):
    written(
        tmp_path, log_result(), log_result("b", kinds=("A", "A", "A")), kinds={"A": "fast", "B": ""}
    )
    assert (tmp_path / "kinds.csv").read_text().splitlines()[1:] == [
        "A,5,2,16,3.2,fast",
        "B,1,1,4,4,",
    ]


def test_scores_come_and_go_with_the_labels(tmp_path):
    written(tmp_path, log_result(labels=labels([0, 31])), log_result("unlabelled"))
    scores = json.loads((tmp_path / "scores.json").read_text())
    assert list(scores.items())[:3] == [("precision", 0.5), ("recall", 1), ("f1", 2 / 3)]
    assert [log["log"] for log in scores["logs"]] == ["run.bag"]
    written(tmp_path, log_result())
    assert not (tmp_path / "scores.json").exists()


def test_tabulating_in_parts_gives_the_digest_of_one_pass(tmp_path):
    log_results = [
        log_result(
            f"{number}.bag",
            axis(100, step=SECOND // 4),
            (10 + number, 50 + number * 7 % 30),
            tuple("ABC" if number < 12 else "DBA"),
            group=number // 12,
            notes=("a gap",) * 12,
            skipped=(Skipped(f"channel {number % 3}", "constant"),),
        )
        for number in range(20)
    ]
    run = Run(log_results, dict.fromkeys("DCBA", ""))
    merged, whole = write_tables(run, None, tmp_path), digest_of(run)
    assert (merged, list(merged.kinds)) == (whole, list("DCBA"))
    kinds = pd.read_csv(tmp_path / "kinds.csv", index_col="kind")
    assert kinds.logs.to_dict() == {"D": 8, "C": 12, "B": 20, "A": 20}
    assert kinds.total_duration.sum() == 20 * 25

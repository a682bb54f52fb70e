"""Labels as people type them, and rows that would be lost without a word."""

import re

import pytest

import episodes
from episodes._evaluation.intervals.reading import read_intervals
from episodes._readers.options import ReadOptions
from tests.pipeline.helpers import robot

TYPED = ["rest", "Drive", "turn\xa0left", "Rest.", "drive", " turn  left"]
NAMES = ["rest", "drive", "turn left"]


def label_file(path, names):
    rows = (f"{100 + 6 * n},{106 + 6 * n},{name}\n" for n, name in enumerate(names))
    path.write_text("start,end,label\n" + "".join(rows), encoding="utf-8")
    return path


@pytest.mark.parametrize("given", ["file", "column", "sequence"])
def test_spellings_of_one_word_are_one_label(tmp_path, given):
    typed = [name for name in TYPED for _ in range(60)]
    log = robot().drop(columns="label")
    labels = {"file": label_file(tmp_path / "a.csv", TYPED), "column": "typed", "sequence": typed}
    result = episodes.segment(log.assign(typed=typed), labels=labels[given], count=6)
    assert list(result._run.results[0].labels.names) == NAMES * 2


def test_also_when_each_log_has_its_own_spelling(tmp_path):
    (tmp_path / "labels").mkdir()
    for log, names in (("a", NAMES), ("b", [name.upper() for name in NAMES])):
        robot().drop(columns="label").to_csv(tmp_path / f"{log}.csv", index=False)
        label_file(tmp_path / "labels" / f"{log}.csv", names * 2)
    model = episodes.fit(tmp_path, labels=tmp_path / "labels")
    assert set(model.kinds) == set(NAMES)
    scores = episodes.segment(tmp_path, model=model, labels=tmp_path / "labels").scores
    assert {label for own in scores.kinds_against_labels.values() for label in own} == set(NAMES)


@pytest.mark.parametrize("error", ["#REF!", "#NAME?", "#DIV/0!", "#N/A", "#BEZUG!", "#¡REF!"])
@pytest.mark.parametrize("header", ["start,end,label", "# no header"])
def test_a_spreadsheet_error_is_no_comment(tmp_path, header, error):
    path = tmp_path / "labels.csv"
    path.write_text(f"{header}\n0,5,go\n{error},10,stop\n# 10,15,go\n", encoding="utf-8")
    with pytest.raises(episodes.InputError, match=re.escape(f"line 3: '{error}' is not a time")):
        read_intervals(path, ReadOptions())

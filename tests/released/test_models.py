"""Models that a release wrote. Every later one must open them, so they are never written again.

The logs beside them are simulated.
"""

import json
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pytest

import episodes

FOLDER = Path(__file__).parent / "models_v1"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_a_version_1_model_cuts_as_it_did(name):
    expected = EXPECTED[name]
    result = episodes.segment(FOLDER / expected["log"], model=FOLDER / f"{name}.model")
    assert result.boundaries.tolist() == expected["boundaries"]
    assert result.kinds == expected["kinds"]


@pytest.mark.parametrize("name", EXPECTED)
def test_it_cuts_alike_after_being_saved_in_the_present_version(name, tmp_path):
    episodes.Model.load(FOLDER / f"{name}.model").save(tmp_path / "again.model")
    result = episodes.segment(FOLDER / EXPECTED[name]["log"], model=tmp_path / "again.model")
    assert result.boundaries.tolist() == EXPECTED[name]["boundaries"]


@pytest.mark.parametrize("field", ["panel", "threshold"])
def test_a_renamed_field_is_refused_by_name(field, tmp_path):
    with ZipFile(FOLDER / "auto.model") as old, ZipFile(tmp_path / "bad.model", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(f'"{field}"'.encode(), b'"other"'))
    with pytest.raises(episodes.InputError, match=f"bad.model.* lacks the field '{field}'"):
        episodes.Model.load(tmp_path / "bad.model")


def test_another_length_keeps_a_version_1_model_from_cutting_noise():
    log = pd.read_csv(FOLDER / "robot.csv")
    shuffled = log.sample(frac=1, random_state=0).assign(time=log["time"].to_numpy())
    finer = [
        episodes.segment(each, model=FOLDER / "auto.model", length=60) for each in (log, shuffled)
    ]
    assert len(finer[0].episodes) == pytest.approx(len(log) / 60, abs=1)
    assert len(finer[1].episodes) == 1

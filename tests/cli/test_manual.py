"""The tutorial, the presets and the table of options, run or checked as they are written."""

import re
import shlex
import shutil

import pandas as pd
import pytest

import episodes
from episodes._settings.options import SEGMENT
from episodes._simulator import simulate
from tests.conftest import ROOT
from tests.pipeline.helpers import run

PRESETS = {
    "fleet": "long.parquet",
    "mobile-robot": "short_ros1.bag",
    "paper-robot": "short_ros1.bag",
    "paper-text": "diary.txt",
}


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def test_the_tutorial(tmp_path, monkeypatch):
    for name in ("monday.bag", "tuesday.bag", "labels.csv"):
        shutil.copy(ROOT / "docs" / "tutorial" / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        program, *arguments = shlex.split(line)
        done = run(*arguments)
        assert (program, done.exit_code) == ("episodes", 0), f"{line}\n{done.output}"
    names = {}
    exec("".join(blocks("tutorial.md", "python")), names)

    first, coarse, taught = (
        pd.read_csv(f"out/{name}/episodes.csv") for name in ("first", "long", "taught")
    )
    assert len(coarse) < len(first)
    assert set(taught.kind) == {"wander", "avoid", "approach", "orbit"}
    assert len(list(tmp_path.glob("out/orbits/**/*.bag"))) == sum(taught.kind == "orbit")
    assert names["result"].episodes.kind.tolist() == taught.kind.tolist()
    true = simulate("long", seed=5, steps=taught.end_step.iloc[-1]).label
    given = taught.kind.repeat(taught.end_step - taught.start_step).to_numpy()
    assert (given == true).mean() > true.value_counts(normalize=True).max() + 0.1


@pytest.mark.parametrize("preset", sorted(ROOT.glob("configs/*.toml")), ids=lambda path: path.stem)
def test_a_preset_beats_chance(preset):
    log = ROOT / "sample_logs" / PRESETS[preset.stem]
    labels = None if log.suffix == ".txt" else "behaviour"
    scores = episodes.segment(log, config=preset, labels=labels).scores
    assert scores.f1 > scores.random.f1 + 0.1


def test_every_option_is_in_the_manual():
    page = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    for option in SEGMENT:
        assert re.search(rf"`--(no-)?{option.flag[2:]}\b", page), option.flag

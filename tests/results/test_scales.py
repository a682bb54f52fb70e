"""The three scales, from a saved result to tables, the API and the commands."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._methods.types import SCALES
from episodes._results.folder import save_run
from episodes._results.run import Group, Run
from tests.conftest import ROOT
from tests.pipeline.helpers import robot, run, tables_only, write_logs
from tests.results.builders import labels, log_result

STEPS = {"fine": [10, 30, 50, 70], "default": [30, 70], "coarse": [70]}
KINDS = {"fine": "ACBCA", "default": "ABA", "coarse": "BA"}


def nested(log):
    at = {scale: log_result(boundaries=STEPS[scale], kinds=tuple(KINDS[scale])) for scale in SCALES}
    found = replace(
        at["default"].segmentation, fine=at["fine"].segmentation, coarse=at["coarse"].segmentation
    )
    return replace(at["default"], log=log, segmentation=found, labels=labels([0, 70]))


@pytest.fixture
def folder(tmp_path):
    kinds = dict.fromkeys("ABC", "")
    save_run(tmp_path, Run([nested("a"), nested("b")], kinds, (Group(2, ("speed",)),)))
    return tmp_path


def test_the_table_has_each_scale_of_each_log(folder):
    episodes.Result.load(folder).save(folder / "again", plots=False)
    table = pd.read_csv(folder / "again" / "scales.csv")
    assert len(table.groupby(["log", "scale"])) == 6
    for (_, scale), rows in table.groupby(["log", "scale"]):
        assert rows.start_step.tolist() == [0, *STEPS[scale]]
        assert rows.end_step.tolist() == [*STEPS[scale], 100]
        assert ("".join(rows.kind), rows.episode.iloc[0]) == (KINDS[scale], 0)


@pytest.mark.parametrize(
    ("log", "flags"), [("long.csv", []), ("long.csv", ["--method", "voting"]), ("diary.txt", [])]
)
def test_every_method_writes_nested_scales_and_tells_their_lengths(log, flags, tmp_path):
    lines = (ROOT / "sample_logs" / log).read_text().splitlines(keepends=True)
    (tmp_path / log).write_text("".join(lines[:600]))
    done = tables_only(tmp_path / log, tmp_path / "out", *flags)
    table, default = (pd.read_csv(tmp_path / "out" / f"{n}.csv") for n in ("scales", "episodes"))
    assert list(table) == [*default, "scale"]
    rows = {scale: table[table.scale == scale].drop(columns="scale") for scale in SCALES}
    pd.testing.assert_frame_equal(rows["default"].reset_index(drop=True), default)
    assert set() < set(rows["coarse"].start) <= set(default.start) <= set(rows["fine"].start)
    assert all(word in done.stdout for word in ("Typical length: ", "fine: ", "coarse: "))


def test_a_result_at_a_scale_is_a_result_like_any_other(folder):
    result = episodes.Result.load(folder)
    fine = result.at_scale("fine")
    assert [each.boundaries.tolist() for each in fine] == [STEPS["fine"]] * 2
    assert "".join(fine.episodes.kind) == KINDS["fine"] * 2
    assert fine["b"].at_scale("coarse").boundaries.tolist() == STEPS["coarse"]
    assert result.lengths == fine.lengths == {"fine": 2, "default": 10 / 3, "coarse": 5}
    assert result["a"].boundaries.tolist() == STEPS["default"]
    fine.save(folder, plots=False)
    assert episodes.Result.load(folder)["a"].boundaries.tolist() == STEPS["fine"]
    with pytest.raises(episodes.SettingsError, match="coarse"):
        result.at_scale("finer")


@pytest.mark.parametrize("scale", SCALES)
def test_evaluate_and_export_take_a_scale(folder, scale):
    (folder / "scale.toml").write_text(f'scale = "{scale}"')
    for flags in (["--scale", scale], ["--config", folder / "scale.toml"]):
        scores = json.loads(run("evaluate", folder, "--json", *flags).stdout)
        assert scores["precision"] == pytest.approx(1 / len(STEPS[scale]))
        file = run("export", folder, "--format", "parquet", *flags).stdout.strip()
        assert "".join(pd.read_parquet(file).kind) == KINDS[scale] * 2
    assert episodes.evaluate(folder, scale=scale).found == 2 * len(STEPS[scale])
    (file,) = episodes.Result.load(folder).export("parquet", folder / "api", scale=scale)
    assert "".join(pd.read_parquet(file).kind) == KINDS[scale] * 2


def test_plot_draws_a_scale_beside_the_usual_timeline(folder):
    for scale in ("default", "fine"):
        run("plot", folder, "--log", "a", "--scale", scale, "--plot-format", "svg")
    figures = {path.name: path.read_text() for path in (folder / "timelines").iterdir()}
    assert {name: ">C<" in text for name, text in figures.items()} == {
        "a.svg": False,
        "a.fine.svg": True,
    }


def test_a_result_tells_its_method_and_lengths(tmp_path):
    table = robot().drop(columns="label")
    result = episodes.segment(table, count=6)
    assert (result.method, result.lengths["default"]) == ("auto", pytest.approx(6))
    assert episodes.segment(np.arange(60) % 5, window=3).method == "voting"
    model = episodes.fit(write_logs(tmp_path, 1, labelled=True), labels="label")
    assert episodes.segment(table, model=model).method == "taught"

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes import InputError, Model, SettingsError, _store
from episodes._simulator import simulate
from tests.methods.auto.signals import plateaus, uneven
from tests.pipeline.helpers import LEVELS, robot, run, tables_only, true_boundaries, write_logs

ARM = ("elbow", "wrist", "grip")


def unlabelled(seed, **options):
    return robot(seed, **options).drop(columns="label")


@pytest.fixture(scope="module")
def model():
    return episodes.fit([unlabelled(0), unlabelled(1), unlabelled(2, channels=ARM)], length=60)


def test_fitting_then_applying_is_segmenting(model):
    logs = [unlabelled(0), unlabelled(1), unlabelled(2, channels=ARM)]
    at_once = episodes.segment(logs, length=60)
    assert episodes.segment(logs, model=model).episodes.equals(at_once.episodes)


def test_a_saved_model_is_the_same_model(tmp_path, model):
    model.save(tmp_path / "a.model")
    Model.load(tmp_path / "a.model").save(tmp_path / "b.model")
    assert (tmp_path / "a.model").read_bytes() == (tmp_path / "b.model").read_bytes()
    log = unlabelled(5)
    from_file = episodes.segment(log, model=tmp_path / "b.model")
    assert from_file.episodes.equals(episodes.segment(log, model=model).episodes)
    assert np.abs(from_file.boundaries - true_boundaries(log)).max() <= 2


def test_kinds_mean_the_same_from_day_to_day(model):
    monday, tuesday = (episodes.segment(unlabelled(seed), model=model) for seed in (3, 4))
    assert list(monday.episodes.kind[1:]) == list(tuesday.episodes.kind[:-1])


def test_each_log_takes_the_group_it_is_like(model):
    base, arm = episodes.segment([unlabelled(3), unlabelled(3, channels=ARM)], model=model)
    assert not set(base.episodes.kind) & set(arm.episodes.kind)


def test_missing_and_extra_channels_are_reported(model):
    log = unlabelled(3).rename(columns={"load": "battery"})
    (notes,) = episodes.segment(log, model=model).notes.values()
    assert "load" in " ".join(notes)
    assert "battery" in " ".join(notes)


def test_another_robot_is_refused(model):
    with pytest.raises(InputError, match="has 0 of the model's 3 channels"):
        episodes.segment(unlabelled(3, channels="pqr"), model=model)


def test_options_that_the_model_has_settled_are_refused(model):
    with pytest.raises(SettingsError, match="--method has no effect with --model"):
        episodes.segment(unlabelled(3), model=model, method="voting")
    assert len(episodes.segment(unlabelled(3), model=model, method="auto", count=2).episodes) == 2


def test_a_model_remembers_how_its_logs_were_read():
    model = episodes.fit(unlabelled(0), rate=5, exclude="load")
    result = episodes.segment(unlabelled(1), model=model)
    assert len(result.votes) == pytest.approx(180, abs=1)
    assert not result.notes


def test_a_damaged_or_newer_file_gets_a_clear_error(tmp_path, model):
    path = tmp_path / "robot.model"
    _store.save(path, model._fitted, _store.Format("model", *[[]] * 999))
    with pytest.raises(InputError, match="newer release"):
        Model.load(path)
    path.write_bytes(path.read_bytes()[:200])
    done = tables_only(write_logs(tmp_path / "logs", 1), tmp_path / "out", "--model", path)
    assert done.exit_code == 1
    assert done.stderr.count("\n") == 1
    assert "robot.model" in done.stderr


def test_taught_logs_are_marked_whatever_they_are_called(tmp_path):
    logs = write_logs(tmp_path / "logs", 2, labelled=True)
    assert run("fit", logs, "--labels", "label", "-o", tmp_path / "robot.model").exit_code == 0
    model = Model.load(tmp_path / "robot.model")
    assert model.taught
    assert set(model.kinds) >= set(LEVELS)
    assert "label" not in model.channels
    robot(9).to_csv(logs / "unseen.csv", index=False)
    (logs / "run0.csv").rename(logs / "renamed.csv")
    scores = episodes.segment(logs, model=model, labels="label").scores
    taught = {score.log: score.taught for score in scores.logs}
    assert taught == {"renamed.csv": True, "run1.csv": True, "unseen.csv": False}


def test_fit_does_not_write_over_its_input(tmp_path):
    log = write_logs(tmp_path, 1) / "run0.csv"
    before = log.read_bytes()
    assert run("fit", log, "-o", log).exit_code == 2
    assert log.read_bytes() == before


@pytest.mark.parametrize("length", [15, 50, 400])
def test_another_length_does_not_make_a_model_cut_noise(length):
    noise = pd.DataFrame(np.random.default_rng(0).normal(0.5, 0.1, (2000, 3)))
    noise.columns = unlabelled(0).columns.drop("time")
    assert (
        len(episodes.segment(noise, model=episodes.fit(unlabelled(0)), length=length).episodes) == 1
    )


@pytest.mark.parametrize("scale", [{"length": 20}, {"count": 40}])
def test_another_scale_keeps_the_models_levels(scale):
    log = simulate("long", seed=0, steps=1500).drop(columns="label")
    coarse, fine = (episodes.fit(log, levels=levels, length=200) for levels in (2, 16))
    votes = [episodes.segment(log, model=model, **scale).votes for model in (coarse, fine)]
    assert not np.allclose(*votes)


def test_another_length_gives_episodes_of_that_length():
    table, true = plateaus(uneven(40, 60), kinds=3)
    model = episodes.fit(table, length=400)
    assert episodes.segment(table, model=model, length=40).boundaries == pytest.approx(true, abs=1)
    assert len(episodes.segment(table, model=model, length=800).episodes) <= 3


def test_a_model_with_a_users_function_works_but_is_not_saved(tmp_path):
    def rare_start(windows):
        return windows.right("surprisal")

    text, file = "it was a bright cold day in april and it was cold " * 5, tmp_path / "a.model"
    options = {"method": "voting", "experts": [rare_start]}
    model = episodes.fit(text, **options)
    found = episodes.segment(text, model=model).boundaries
    assert found.tolist() == episodes.segment(text, **options).boundaries.tolist() != []
    for save in (model.save, lambda output: episodes.fit(text, output=output, **options)):
        with pytest.raises(SettingsError, match="rare_start is a function"):
            save(file)
    assert not file.exists()

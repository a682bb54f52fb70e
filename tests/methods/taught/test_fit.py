import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes import _store
from episodes._errors import InputError
from episodes._evaluation.labels import Labels
from episodes._methods.base import FitOptions, TrainingData
from episodes._methods.taught import experts
from episodes._methods.taught.validation import UNTAUGHT_ONLY
from episodes._model.model import GroupModel, PredictOptions, fit, predict
from episodes._span import Span
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions

SPEEDS = {"stop": 0.0, "spool": 1.0, "shoot": 2.0}


def robot(seed, count=18):
    """A shooter and a drivetrain on separate schedules. The drivetrain has more channels."""
    random = np.random.default_rng(seed)
    shooter = np.repeat(np.resize(list(SPEEDS), count), random.integers(20, 40, count))
    steps = len(shooter)
    drive = np.repeat(np.resize([0, 1], steps), random.integers(30, 70, steps))[:steps]
    return pd.DataFrame(
        {
            "time": np.arange(steps) / 10,
            "flywheel": pd.Series(shooter).map(SPEEDS) + random.normal(0, 0.05, steps),
            **{f"wheel{n}": drive + random.normal(0, 0.05, steps) for n in range(3)},
            "shooter": shooter,
            "drive": np.where(drive, "moving", "parked"),
        }
    )


def only(table, *behaviours):
    kept = table[table["shooter"].isin(behaviours)]
    return kept.assign(time=np.arange(len(kept)) / 10)


def timeline_of(table):
    log = episodes.read(table.drop(columns=["shooter", "drive"], errors="ignore"))
    return build_timeline(log, TimelineOptions())


def labels_of(table, column="shooter"):
    starts = np.flatnonzero(table[column] != table[column].shift())
    return Labels(starts, tuple(table[column].iloc[starts]))


def taught(table, labels, **options):
    return fit(TrainingData([timeline_of(table)], [labels]), FitOptions(**options))


def without_teaching(model):
    return replace(model, state=model.state.untaught)


def cut(model, table, **goal):
    return predict(model, timeline_of(table), PredictOptions(**goal))[0]


def assert_finds(found, labels, slack=1):
    assert found.boundaries.tolist() == pytest.approx(labels.boundaries.tolist(), abs=slack)


@pytest.fixture(scope="module")
def old():
    return robot(0)


@pytest.fixture(scope="module")
def new():
    return robot(1)


@pytest.fixture(scope="module")
def model(old):
    return taught(old, labels_of(old))


def test_it_finds_the_taught_behaviours_and_says_why(model, new):
    found = cut(model, new)
    assert_finds(found, labels_of(new), slack=0)
    assert found.kinds == labels_of(new).names
    assert {reason.channels[0] for reason in found.reasons} == {"flywheel"}
    assert {reason.experts[0][:6] for reason in found.reasons} == {"taught"}
    assert 0.5 < found.confidence.min() <= found.confidence.max() <= 1
    assert model.kinds["stop"].split(";")[0] == "flywheel about 0"
    assert model.kinds["shoot"].split(";")[0] in ("flywheel about 2.0", "flywheel about 2.00")


def test_other_labels_on_the_same_log_give_other_episodes(old, new):
    found = cut(taught(old, labels_of(old, "drive")), new)
    assert_finds(found, labels_of(new, "drive"))
    assert found.kinds == labels_of(new, "drive").names


@pytest.mark.slow
def test_teaching_twice_writes_the_same_file_and_it_cuts_without_scikit_learn(
    model, old, new, tmp_path
):
    for name, each in {"a": model, "b": taught(old, labels_of(old))}.items():
        _store.save(tmp_path / name, each, _store.Format("model"))
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    loaded = _store.load(tmp_path / "a", GroupModel, _store.Format("model"))
    assert np.array_equal(cut(loaded, new).votes, cut(model, new).votes)
    code = "import sys, episodes._model.model; sys.exit('sklearn' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_labelled_part_of_a_log_is_enough(old, new):
    whole = labels_of(old)
    part = Labels(whole.starts[:11], (*whole.names[:10], None), edges=True)
    assert_finds(cut(taught(old, part), new), labels_of(new))


def test_a_procedure_shown_once_is_found_again(new):
    once = robot(2, count=3)
    assert cut(taught(once, labels_of(once)), new[:200]).kinds[:3] == tuple(SPEEDS)


def test_a_log_for_each_behaviour_is_enough(old, new):
    tables = [only(old, name) for name in SPEEDS]
    timelines, labels = [*map(timeline_of, tables)], [*map(labels_of, tables)]
    found = cut(fit(TrainingData(timelines, labels), FitOptions()), new)
    by_step = np.repeat(found.kinds, np.diff(found.boundaries, prepend=0, append=len(new)))
    assert np.mean(by_step == new["shooter"]) > 0.95


def test_boundaries_without_names_are_learned_and_kinds_stay_untaught(old, new):
    starts = labels_of(old).starts
    model = taught(old, Labels(starts, ("",) * len(starts)))
    found = cut(model, new)
    assert_finds(found, labels_of(new))
    assert set(found.kinds) <= set(model.kinds) == set(model.state.untaught.kinds)


def test_gaps_are_a_kind_when_every_occurrence_was_marked(old, new):
    old, new = (only(table, "stop", "shoot") for table in (old, new))
    whole = labels_of(old)
    names = tuple(name if name == "shoot" else None for name in whole.names)
    found = cut(taught(old, Labels(whole.starts, names, edges=True)), new)
    assert found.kinds == ("unlabelled", "shoot") * 6


@pytest.mark.slow
def test_gaps_are_passed_over_when_only_some_examples_were_marked(new):
    old = robot(3, count=36)
    whole = labels_of(old)
    names = tuple(None if index % 2 else name for index, name in enumerate(whole.names))
    found = cut(taught(old, Labels(whole.starts, names, edges=True)), new)
    assert found.kinds == labels_of(new).names


@pytest.mark.slow
def test_it_looks_far_back_when_only_the_past_tells_two_labels_apart():
    def dwelling(seed):
        random = np.random.default_rng(seed)
        lengths = np.c_[random.integers(8, 16, 20), np.full(20, 16), random.integers(8, 16, 20)]
        phase = np.repeat(np.resize(["move", "settle", "wait"], 60), lengths.ravel())
        return pd.DataFrame({"motor": phase == "move", "shooter": phase})

    old, new = dwelling(0), dwelling(1)
    assert_finds(cut(taught(old, labels_of(old)), new), labels_of(new))


def test_teaching_that_did_not_help_only_names_the_kinds(model, new):
    ensemble = replace(model.state.ensemble, weights=UNTAUGHT_ONLY)
    found = cut(replace(model, state=replace(model.state, ensemble=ensemble)), new)
    untaught = cut(without_teaching(model), new)
    assert np.array_equal(found.boundaries, untaught.boundaries)
    assert np.array_equal(found.confidence, untaught.confidence)
    assert set(found.kinds) == set(SPEEDS)


def test_a_published_method_can_be_taught(old, new):
    assert_finds(cut(taught(old, labels_of(old), method="voting"), new), labels_of(new))


@pytest.mark.parametrize("count", [1, 5, 30])
def test_a_count_is_honoured(model, new, count):
    found = cut(model, new, count=count)
    assert len(found.kinds) == len(found.reasons) + 1 == count
    shared = np.intersect1d(found.boundaries, labels_of(new).boundaries)
    assert len(shared) == min(count - 1, 17)


def test_a_length_is_honoured(model, new):
    assert len(cut(model, new, length=Span(10, "seconds")).kinds) == round(len(new) / 100)


def test_an_unchanging_log_is_one_episode(model, new):
    still = only(new, "spool").assign(wheel0=0.0, wheel1=0.0, wheel2=0.0)
    assert cut(model, still).kinds == ("spool",)


@pytest.mark.parametrize("steps", [2, 3, 10])
def test_a_very_short_log_is_one_episode(model, new, steps):
    assert cut(model, new[:steps]).kinds == ("stop",)


def test_extra_channels_lost_channels_and_dropouts_do_little_harm(model, new):
    changed = new.drop(columns="wheel0").assign(extra=np.sin(np.arange(len(new))))
    changed.loc[labels_of(new).starts + 10, "flywheel"] = np.nan
    assert_finds(cut(model, changed), labels_of(new))


def test_without_the_trusted_channel_it_falls_back_on_the_untaught_method(model, new):
    blind = new.drop(columns="flywheel")
    found, untaught = cut(model, blind), cut(without_teaching(model), blind)
    assert set(found.boundaries) <= set(untaught.boundaries)
    assert len(found.boundaries) > len(untaught.boundaries) / 2


def test_another_robots_log_is_refused(model, new):
    with pytest.raises(InputError, match="none of the channels"):
        cut(model, new[["time"]].assign(depth=np.sin(np.arange(len(new)))))


def test_a_log_at_another_rate_is_cut_at_the_same_times(model, new):
    fast = new.loc[new.index.repeat(5)].assign(time=np.arange(5 * len(new)) / 50)
    assert_finds(cut(model, fast), labels_of(fast), slack=5)
    slow = new[::2]
    assert_finds(cut(model, slow), labels_of(slow))


def test_cutting_in_chunks_changes_nothing(model, monkeypatch):
    long = robot(4, count=150)
    whole = cut(model, long)
    monkeypatch.setattr(experts, "CHUNK", 500)
    chunked = cut(model, long)
    np.testing.assert_allclose(chunked.votes, whole.votes, atol=1e-5)
    assert chunked.kinds == whole.kinds == labels_of(long).names


def test_labels_that_never_change_are_refused(old):
    with pytest.raises(InputError, match="never change"):
        taught(old, Labels(np.array([0]), ("stop",)))


def test_text_is_refused():
    text = build_timeline(episodes.read("the cat sat on the mat " * 5), TimelineOptions())
    with pytest.raises(InputError, match="text cannot be taught"):
        fit(TrainingData([text], [Labels(np.array([0, 3]), ("the", "cat"))]), FitOptions())


def test_a_behaviour_between_two_taught_ones_is_the_least_certain(old):
    """Its steps lie now on one side of the trees' split, now on the other."""
    model = taught(old, labels_of(old))
    table = robot(2)
    odd = slice(*labels_of(table).starts[7:9])
    steps = odd.stop - odd.start
    table.loc[table.index[odd], "flywheel"] = np.random.default_rng(0).uniform(0, 2, steps)
    certainty = cut(model, table).certainty
    assert odd.start <= certainty.argmin() < odd.stop
    assert certainty.min() < 0.8 < 0.9 < np.median(certainty) <= 1
    assert cut(without_teaching(model), table).certainty is None


@pytest.mark.slow
def test_both_ends_of_a_brief_behaviour_are_found(data):
    """The robot snaps a part in within an eighth of the mean episode."""
    files = sorted((data / "labelled" / "hiro_snap_assembly").glob("*.parquet"))
    logs = [pd.read_parquet(file) for file in files[:7]]
    result = episodes.fit(logs[:5], labels="label").segment(logs[5:], labels="label")
    assert result.scores.f1 == 1

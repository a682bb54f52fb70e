import numpy as np
import pytest
from click.testing import CliRunner

import episodes
from episodes._evaluation.sources import label_channels, read_labels
from episodes._readers.options import ReadOptions
from episodes._simulator import simulate
from episodes._simulator.__main__ import main
from tests.conftest import ROOT
from tests.timeline.builders import built

ROBOT_LOGS = ["short_ros1.bag", "short_ros2", "short.mcap", "long.csv", "long.parquet"]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    for _ in range(2):
        assert CliRunner().invoke(main, [str(folder)], catch_exceptions=False).exit_code == 0
    return folder


@pytest.mark.parametrize("name", [*ROBOT_LOGS, "diary.txt"])
@pytest.mark.slow
def test_the_sample_logs_are_what_the_simulator_writes(fresh, name):
    kept, written = episodes.read(ROOT / "sample_logs" / name), episodes.read(fresh / name)
    assert (kept.records, kept.text) == (written.records, written.text)
    for ours, theirs in zip(kept.channels, written.channels, strict=True):
        assert np.allclose(ours.values, theirs.values, atol=0.002), ours.name


@pytest.mark.parametrize(("seed", "name"), list(enumerate(ROBOT_LOGS, start=1)))
def test_one_name_finds_the_true_behaviours_in_every_format(seed, name):
    log = episodes.read(ROOT / "sample_logs" / name)
    axis = built(log, withhold=label_channels(log, "behaviour")).axis
    labels = read_labels("behaviour", log, axis, ReadOptions())
    true = simulate("short" if "short" in name else "long", seed=seed, steps=len(axis)).label
    assert labels.starts.tolist() == np.flatnonzero(true != true.shift()).tolist()

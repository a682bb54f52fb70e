"""The order, names, units and offsets of channels change nothing."""

import numpy as np
import pandas as pd
import pytest

import episodes
from episodes._simulator import simulate
from tests.conftest import DATA


def disguised(table, seed):
    rng = np.random.default_rng(seed)
    names = rng.permutation(table.columns.drop("time"))
    columns = {
        f"channel {place}": table[name] * 10 ** rng.uniform(-3, 3) + rng.uniform(-50, 50)
        for place, name in enumerate(names)
    }
    return pd.DataFrame({"time": table["time"], **columns})


def assert_unmoved(table, seed):
    table = table.drop(columns="label")
    first, second = episodes.segment(table), episodes.segment(disguised(table, seed))
    assert len(first.boundaries) > 1
    assert second.boundaries.tolist() == first.boundaries.tolist()
    assert second.episodes["kind"].tolist() == first.episodes["kind"].tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("regime", ["short", "long"])
def test_simulated(regime, seed):
    assert_unmoved(simulate(regime, seed=seed, steps=2500), seed)


FOLDERS = sorted({file.parent for file in DATA.glob("labelled/*/*.parquet")})


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
@pytest.mark.slow
def test_real(folder):
    table = pd.read_parquet(min(folder.glob("*.parquet")))[:6000]
    # In single precision, the disguise would round small differences away.
    single = table.select_dtypes("float32").columns
    assert_unmoved(table.astype(dict.fromkeys(single, "float64")), seed=2)


def test_the_same_input_gives_the_same_table():
    table = simulate("long", seed=0, steps=2500).drop(columns="label")
    pd.testing.assert_frame_equal(*(episodes.segment(table).episodes for _ in range(2)))

"""Noisy tables in which a known movement is planted at known times."""

import numpy as np
import pandas as pd

GRASP = np.array([[0, 0], [2, 0], [2, -2], [-1, -2], [-1, 1], [0, 0]], dtype=float)
SHAKE = np.array([[0, 0], [-2, 2], [2, 2], [-2, 2], [2, 2], [0, 0]], dtype=float)


def table(grasps, shakes=(), *, seconds=60, rate=20, seed=0, origin=0):
    """`grasps` and `shakes` are (start, end) in seconds. Only `force` and `grip` show them."""
    rng = np.random.default_rng(seed)
    time = np.arange(seconds * rate) / rate
    moving = rng.normal(0, 0.05, (len(time), 2))
    for shape, spans in ((GRASP, grasps), (SHAKE, shakes)):
        for start, end in spans:
            knots = np.linspace(start, end, len(shape))
            moving += np.stack([np.interp(time, knots, each) for each in shape.T], axis=1)
    columns = {"time": origin + time, "force": moving[:, 0], "grip": moving[:, 1]}
    columns |= {f"noise{n}": rng.normal(0, 10**n, len(time)) for n in range(3)}
    return pd.DataFrame(columns)


def assert_found(matches, expected, within=0.5):
    """The best matches are the (log, start, end) expected, in any order."""
    found = sorted(matches.head(len(expected))[["log", "start", "end"]].to_numpy().tolist())
    assert [row[0] for row in found] == [row[0] for row in sorted(expected)]
    times = [row[1:] for row in found], [row[1:] for row in sorted(expected)]
    np.testing.assert_allclose(*times, rtol=0, atol=within)

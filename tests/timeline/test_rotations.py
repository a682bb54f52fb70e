import numpy as np
import pytest

from episodes._simulator import simulate
from tests.timeline.builders import built, noise, table, values_of

ROWS = np.arange(1500)
SIGNS = np.where(ROWS // 130 % 2, -1, 1)
ONE_FLIP = np.where(ROWS < 700, 1, -1)


def wrapped(angle):
    return (angle + np.pi) % (2 * np.pi) - np.pi


def passed_through(**columns):
    return values_of(built(table(**columns)))


ANGLES = {
    "turning both ways": 9 * np.sin(ROWS / 200),
    "turning, with noise": 9 * np.sin(ROWS / 200) + 0.02 * noise(1500),
    "one crossing": 2.9 + 0.5 * np.clip((ROWS - 700) / 60, 0, 1),
    "standing on the seam": np.pi + 0.01 * noise(1500),
    "drifting": 3 + 0.05 * noise(1500).cumsum(),
    "a fast wheel": np.cumsum(0.8 + 0.3 * np.sin(ROWS / 90)),
    "updated slowly": 9 * np.sin(ROWS // 5 / 40),
    "turns and rests": np.cumsum(ROWS // 100 % 2 * 0.021),
}


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (180 / np.pi, 180), (-651.9, 1e4)])
@pytest.mark.parametrize("name", ANGLES)
def test_an_angle_is_unwrapped_in_any_unit(name, unit, offset):
    angle = ANGLES[name]
    found = passed_through(a=wrapped(angle) * unit + offset)["a"]
    assert np.diff(found) / unit == pytest.approx(np.diff(angle), abs=0.03)


def test_a_compass_in_whole_degrees_with_dropouts():
    degrees = np.round(300 * np.sin(ROWS / 200))
    known = np.where(ROWS % 41 == 7, np.nan, 1)
    found = passed_through(a=degrees % 360 * known)["a"]
    assert found == pytest.approx(degrees * known, abs=1.5, nan_ok=True)


@pytest.mark.parametrize("regime", ["short", "long"])
def test_of_the_simulated_channels_only_the_heading_changes(regime):
    run = simulate(regime, seed=0, steps=1000).drop(columns=["time", "label"])
    found = passed_through(**{name: run[name].to_numpy() for name in run})
    assert [name for name in run if not np.array_equal(found[name], run[name])] == ["heading"]
    assert np.diff(found["heading"]) == pytest.approx(np.diff(np.unwrap(run.heading)), abs=0.05)


NO_ANGLES = {
    "command": SIGNS * 1.0,
    "command of half a turn": SIGNS * np.pi,
    "noisy command": SIGNS + 0.02 * noise(1500),
    "noisy command that flips once": ONE_FLIP * 180 + noise(1500),
    "command with even noise": SIGNS + np.random.default_rng(0).uniform(-0.05, 0.05, 1500),
    "command in whole numbers": np.round(100 * SIGNS + 0.5 * noise(1500)),
    "command that ramps to its limit": ONE_FLIP * np.minimum(1, np.minimum(ROWS, 1499 - ROWS) / 99),
    "command of varying size": SIGNS * (1 + 0.2 * np.sin(ROWS / 31)),
    "step from rest, then decay": np.where(ROWS < 50, 0, np.exp(-ROWS / 300)),
    "spike that decays": np.where(ROWS < 700, 0, np.exp(-np.abs(ROWS - 700) / 30))
    + 0.001 * noise(1500),
    "spikes that decay": np.exp(-(ROWS % 150) / 12) + 0.001 * noise(1500),
    "current that is often zero": (SIGNS > 0) * (5 + 0.05 * noise(1500)),
    "range with lost echoes": np.where(ROWS % 37, np.abs(noise(1500)) / 20, 5),
    "states in a cycle": ROWS // 20 % 9,
    "noise": noise(1500),
    "even noise": np.random.default_rng(0).random(1500),
}


@pytest.mark.parametrize("name", NO_ANGLES)
def test_a_true_jump_stays(name):
    assert np.array_equal(passed_through(a=NO_ANGLES[name])["a"], NO_ANGLES[name])


def quaternion(yaw, roll):
    (cy, cr), (sy, sr) = np.cos([yaw / 2, roll / 2]), np.sin([yaw / 2, roll / 2])
    return np.array([cy * sr, sy * sr, sy * cr, cy * cr])


ORIENTATIONS = {
    "tumbling": quaternion(ROWS / 90 + np.sin(ROWS / 70), 2 * np.sin(ROWS / 150)),
    "planar": quaternion(9 * np.sin(ROWS / 200), 0 * ROWS),
    "nearly planar": quaternion(9 * np.sin(ROWS / 200), 0.002 + 0.0002 * noise(1500)),
    "still": quaternion(0 * ROWS + 1.0, 0 * ROWS + 0.3),
    "still, with noise": quaternion(1 + 0.002 * noise(1500), 0.3 + 0.002 * noise(1500, 1)),
}


@pytest.mark.parametrize("flips", ["at times", "once", "at random", "to keep w positive"])
@pytest.mark.parametrize("name", ORIENTATIONS)
def test_quaternion_flips_are_undone_among_other_channels(name, flips):
    true = ORIENTATIONS[name]
    signs = {
        "at times": SIGNS,
        "once": ONE_FLIP,
        "at random": np.sign(noise(1500, 3)),
        "to keep w positive": np.sign(true[3]),
    }[flips]
    x, y, z, w = np.round(true * signs * signs[0], 6)
    command = 0.4 * signs
    found = passed_through(a=z, command=command, b=x, other=noise(1500) / 9, c=w, d=y)
    mended = np.array([found[name] for name in "bdac"])
    assert np.allclose(np.abs(mended), np.abs(true), atol=1e-5)
    assert np.allclose(np.abs(np.diff(mended)), np.abs(np.diff(true)), atol=1e-4)
    assert np.array_equal(found["command"], command)


@pytest.mark.parametrize("signs", [SIGNS, ONE_FLIP])
def test_a_quaternion_that_was_normalised_channel_by_channel(signs):
    true = np.sin(ROWS / np.array([[90], [140], [230], [310]]) + [[0], [1], [2], [3]])
    true /= np.linalg.norm(true, axis=0)
    scales, offsets = np.array([[3], [0.01], [-70], [1]]), np.array([[5], [-2], [0], [40]])
    columns = dict(zip("abcd", true * signs * scales + offsets, strict=True))
    found = passed_through(command=0.4 * signs + noise(1500) / 99, **columns)
    assert np.allclose((np.array([found[name] for name in "abcd"]) - offsets) / scales, true)


def test_a_quaternion_in_fixed_point_that_starts_unset():
    true = np.round(ORIENTATIONS["tumbling"] * 2**14 * (ROWS > 20)).astype(np.int16)
    found = passed_through(**dict(zip("abcd", true * SIGNS, strict=True)))
    assert np.array_equal(list(found.values()), true)


@pytest.mark.parametrize(
    "commands",
    [
        np.outer([0.5, 0.5, 0.5, 0.5], SIGNS),
        np.outer([1, 2, 3, 4], SIGNS),
        np.outer([1, 0, 0, 0], SIGNS),
        np.outer([0.3, 0.1, 0, 0], SIGNS),
        np.outer([0.5, 0.5, 0.5, 0.5], SIGNS) + 0.01 * noise((4, 1500)),
        np.array([axis == ROWS // 200 % 4 for axis in range(4)]) * SIGNS,
    ],
)
def test_commands_that_reverse_together_stay(commands):
    found = passed_through(**dict(zip("abcd", commands, strict=True)))
    assert np.array_equal(list(found.values()), commands)

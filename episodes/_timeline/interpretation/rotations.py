"""Angles and angular rates from unit quaternions, held as rows w, x, y, z."""

import numpy as np

from episodes._arrays import Floats


def roll_and_pitch(quaternions: Floats) -> tuple[Floats, Floats]:
    """Z-Y-X Euler angles in radians. They depend on the tilt alone, not on the heading."""
    w, x, y, z = quaternions
    roll = np.arctan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))
    # A sensor that is mounted upside down would rest on the seam at 180 degrees.
    if np.cos(roll).sum() < 0:
        roll %= 2 * np.pi
    return roll, np.arcsin(np.clip(2 * (w * y - z * x), -1, 1))


def yaw(quaternions: Floats) -> Floats:
    """Where the body's x axis points, in radians about the z axis, without wraps."""
    w, x, y, z = quaternions
    return np.unwrap(np.arctan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)))


def turns(quaternions: Floats, *, own_axes: bool) -> Floats:
    """The rotation vector from each sample to the next, shape (3, samples - 1), in radians.

    It is about the body's own axes or about the fixed ones. Unlike a difference of Euler angles, it
    is free of gimbal lock, of sign flips, and of how a sensor is mounted.
    """
    before, after = quaternions[:, :-1], quaternions[:, 1:]
    cosine = (before * after).sum(axis=0)
    cross = np.cross(before[1:], after[1:], axis=0)
    vector = before[0] * after[1:] - after[0] * before[1:] + (-cross if own_axes else cross)
    sine = np.linalg.norm(vector, axis=0)
    angle = 2 * np.arctan2(sine, np.abs(cosine))
    return vector * np.where(cosine < 0, -angle, angle) / np.maximum(sine, 1e-300)

"""What the network sees of each channel in each frame: numbers near 1, free of units."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats
from episodes._methods.auto.pretrained.contrasts import contrast
from episodes._methods.auto.pretrained.frames import Frames

SIGNED = 3
"""The first so many features change sign with the channel."""
UNIQUENESS = 12
"""The index of that feature, which also weighs the channels when they are pooled."""
CONTRASTS = {"level": 1e-3, "slope": 0.02, "activity": 0.01}
"""What is compared before and after each frame, and the least variance of each."""
WINDOWS = (5, 18)
"""The frames that are compared on either side."""
FEATURES = 13 + len(CONTRASTS) * len(WINDOWS)

_FLOOR = 1e-6
"""The least size that is divided by, on readings that span about 1."""
_COMPARED_FRAMES = 1024
_BLOCK = 512


@dataclass(frozen=True, eq=False)
class Norms:
    """Each channel's usual sizes at one frame size. Every array has the shape (channels,)."""

    discrete: Bools
    spread: Floats
    """The deviation of the readings within a log."""
    slope: Floats
    """The mean absolute change from one frame to the next."""
    quiet_slope: Floats
    """The median of that: the noise, for a channel that mostly rests."""
    curvature: Floats
    travel: Floats
    roughness: Floats
    kink: Floats
    uniqueness: Floats
    """One over the number of channels that move alike, so that copies share one vote."""


def fit_norms(sample: Sequence[Frames], discrete: Bools) -> Norms:
    def pooled(arrays: Sequence[Floats]) -> Floats:
        return np.concatenate(arrays, axis=1)

    centred = pooled([each.mean - each.mean.mean(axis=1, keepdims=True) for each in sample])
    variance = (centred**2 + pooled([each.deviation for each in sample]) ** 2).mean(axis=1)
    slopes = [_differences(each.mean) for each in sample]
    speeds = np.abs(pooled(slopes))
    slope = speeds.mean(axis=1) + _FLOOR
    return Norms(
        discrete,
        np.sqrt(variance) + _FLOOR,
        slope,
        np.median(speeds, axis=1) + 0.02 * slope,
        np.abs(pooled([_differences(each) for each in slopes])).mean(axis=1) + 0.01 * slope,
        pooled([each.travel for each in sample]).mean(axis=1) + _FLOOR / 10,
        pooled([each.roughness for each in sample]).mean(axis=1) + _FLOOR / 10,
        pooled([each.kink for each in sample]).mean(axis=1) + _FLOOR / 10,
        _uniqueness(np.arcsinh(pooled(slopes) / slope[:, None])),
    )


def features_of(frames: Frames, norms: Norms) -> Floats:
    """Shape (FEATURES, channels, frames), in single precision."""
    channels = len(frames.mean)

    def ratio(values: Floats, usual: Floats) -> Floats:
        return (values * (1 / usual[:, None])).astype(np.float32)

    slopes = _differences(frames.mean)
    level = _squashed(ratio(frames.mean - frames.mean.mean(axis=1, keepdims=True), norms.spread))
    slope = _squashed(ratio(slopes, norms.slope))
    deviation = ratio(frames.deviation, norms.spread)
    activity = _log(ratio(frames.travel, norms.travel), 0.03)
    rows = [
        level,
        slope,
        _squashed(ratio(slopes, norms.quiet_slope)) / 2,
        _log(np.abs(ratio(slopes, norms.spread)), 0.003) + 1,
        _log(np.abs(ratio(_differences(slopes), norms.curvature)), 0.1),
        _log(deviation, 0.003) + 1,
        activity,
        _log(ratio(frames.roughness, norms.roughness), 0.03),
        _log(ratio(frames.kink, norms.kink), 0.1),
        _log(ratio(frames.kink, norms.spread), 0.001) + 1,
        frames.moving,
        norms.discrete[:, None],
        norms.uniqueness[:, None],
    ]
    features = np.empty((FEATURES, *level.shape), np.float32)
    for index, row in enumerate(rows):
        features[index] = row

    compared = np.concatenate([level, slope, activity])
    within = np.empty_like(compared)
    within[:] = np.repeat(list(CONTRASTS.values()), channels)[:, None]
    within[:channels] += np.minimum(deviation, 2) ** 2
    for index, window in enumerate(WINDOWS):
        contrasts = contrast(compared, within, window).reshape(len(CONTRASTS), channels, -1)
        features[len(rows) + index :: len(WINDOWS)] = contrasts
    return features


def _differences(values: Floats) -> Floats:
    """The change from the frame before. The first frame repeats the second's."""
    differences = np.zeros(values.shape)
    if values.shape[1] > 1:
        np.subtract(values[:, 1:], values[:, :-1], out=differences[:, 1:])
        differences[:, 0] = differences[:, 1]
    return differences


def _squashed(values: Floats) -> Floats:
    return np.copysign(np.log(1 + 1.3 * np.minimum(np.abs(values), 300)), values)


def _log(values: Floats, floor: float) -> Floats:
    return np.log(np.minimum(values, 300) + np.float32(floor)) / 2


def _uniqueness(slopes: Floats) -> Floats:
    """By the fourth power of the correlation, a block of channels at a time to bound memory."""
    rows = slopes[:, :: -(-slopes.shape[1] // _COMPARED_FRAMES)]
    rows = rows - rows.mean(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-3
    blocks = (rows[start : start + _BLOCK] @ rows.T for start in range(0, len(rows), _BLOCK))
    return 1 / np.maximum(1, np.concatenate([np.square(np.square(b)).sum(axis=1) for b in blocks]))

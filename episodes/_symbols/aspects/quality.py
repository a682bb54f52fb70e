"""How much each stream can tell at its scale, from 0 to 1, judged by its channel alone."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats
from episodes._symbols.aspects.coding import Coding
from episodes._symbols.aspects.frames import Frames

_SAMPLES_NEEDED = (2, 8)
_JITTER = 0.15
"""What a stream of mere jitter is still worth."""
_COURSE_KEPT = (-0.27, -0.12)
"""The correlation of one slope's sign with the next is -1/3 for white noise."""
_ROUGHNESS_KEPT = (0.1, 0.25)
_BEND_STEPS = 4
"""Roughnesses this many steps apart share readings."""


def resolution(coding: Coding, frames_per_episode: int) -> Floats:
    """A slow sensor has a say only on episodes that span several of its samples."""
    holds = np.array([gauge.hold for gauge in coding.gauges])
    length = (coding.frame - 0.5) * frames_per_episode
    return np.interp(length / holds, _SAMPLES_NEEDED, [1e-3, 1])[coding.owners]


def steadiness(sample: Sequence[Frames], coding: Coding) -> Floats:
    """The slopes of a channel that only jitters say little, as does jitter that never varies."""
    signs = np.sign(np.concatenate([frames.slopes for frames in sample], axis=1).round(9))
    course = np.interp(_lagged(signs, 1) / signs.shape[1], _COURSE_KEPT, [_JITTER, 1])

    rough = np.sqrt(np.concatenate([frames.roughness for frames in sample], axis=1).round(9))
    rough -= rough.mean(axis=1, keepdims=True)
    kept = _lagged(rough, 1 + _BEND_STEPS // coding.frame) / ((rough**2).sum(axis=1) + 1e-12)
    worth = {
        "level": np.ones(len(kept)),
        "roughness": np.interp(kept, _ROUGHNESS_KEPT, [_JITTER, 1]),
    }
    return np.concatenate([worth.get(name, course)[rows] for name, rows in coding.rows.items()])


def _lagged(rows: Floats, lag: int) -> Floats:
    return np.einsum("cf,cf->c", rows[:, lag:], rows[:, :-lag])

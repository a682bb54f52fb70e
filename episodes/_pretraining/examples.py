"""Training examples: windows of random machines' logs, at the right scale and at wrong ones."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from episodes._arrays import Bools, Floats
from episodes._machines import Recording, random_recording
from episodes._machines.signals import log_uniform
from episodes._methods.auto.pretrained.features import Norms, features_of, fit_norms
from episodes._methods.auto.pretrained.frames import frames_of

MAX_STATES = 8
FRAMES_PER_EPISODE = 20

_CHANNELS = {1: 0.1, 2: 0.1, 4: 0.22, 7: 0.25, 12: 0.2, 20: 0.1, 36: 0.03}
"""How often a machine has so many channels."""
_WINDOWS = (16, 24, 40, 64, 100, 160, 256)
"""Frames in a window. Examples of one shape are batched."""
_MAX_STEPS = 7000
_BATCH = 9000
"""Frames times channels in a batch, where the layers after the pooling count as four channels."""


@dataclass(frozen=True, eq=False)
class Batch:
    features: Floats
    """Shape (examples, channels, frames, features)."""
    targets: Floats
    """Shape (examples, frames): a bell of height 1 at each boundary."""
    octaves: Floats
    """For each example, log2 of the frames in an episode; NaN if nothing happens."""


def batches(seed: tuple[int, ...], machines: int) -> list[Batch]:
    rng = np.random.default_rng(seed)
    waiting: defaultdict[tuple[int, ...], list[tuple[Floats, Floats, float]]] = defaultdict(list)
    full = []
    for _ in range(machines):
        for example in _examples(rng, _recording(rng)):
            channels, frames, _ = shape = example[0].shape
            waiting[shape].append(example)
            if len(waiting[shape]) * (channels + 4) * frames >= _BATCH:
                full.append(waiting.pop(shape))
    return [Batch(*map(np.array, zip(*each, strict=True))) for each in [*full, *waiting.values()]]


def _recording(rng: Generator) -> Recording:
    length = float(np.clip(55 * np.exp(rng.normal(0, 1.1)), 4, 900))
    steps = int(np.clip(length * log_uniform(rng, 1.8, 50), 2 * _WINDOWS[0], _MAX_STEPS))
    return random_recording(
        rng, steps, length, rng.choice(list(_CHANNELS), p=list(_CHANNELS.values()))
    )


def _examples(rng: Generator, recording: Recording) -> Iterator[tuple[Floats, Floats, float]]:
    """One window near the right frame size, and one at any."""
    readings, discrete = _readings(recording.values)
    steps, still = readings.shape[1], not len(recording.boundaries)
    length = steps / (len(recording.boundaries) + 1)
    largest = steps // _WINDOWS[0]
    near = round(length / FRAMES_PER_EPISODE * 2 ** rng.normal(0, 0.7))
    anywhere = [int(log_uniform(rng, 1, largest + 1)) for _ in range(2)]
    for size in dict.fromkeys(
        [anywhere[1] if still else int(np.clip(near, 1, largest)), anywhere[0]]
    ):
        count = max(window for window in _WINDOWS if window * size <= steps)
        # The norms come from more than the window, as they do when a long log is cut.
        span = min(steps // size, 3 * count)
        start = int(rng.integers(steps - span * size + 1))
        frames = frames_of(readings[:, start : start + span * size], discrete, size)
        norms = _perturbed(rng, fit_norms([frames], discrete), still=still)
        first = int(rng.integers(span - count + 1))
        features = features_of(frames.part(first, first + count), norms)
        places = (recording.boundaries - start) / size - first
        width = np.clip(0.05 * length / size, 0.55, 1.0)
        bells = np.exp(
            -0.5
            * ((np.arange(count)[:, None] - places[(places > 0) & (places < count)]) / width) ** 2
        )
        octaves = np.nan if still else float(np.log2(length / size))
        yield (
            features.transpose(1, 2, 0).astype(np.float16, order="C"),
            bells.max(axis=1, initial=0).astype(np.float32),
            octaves,
        )


def _readings(values: Floats) -> tuple[Floats, Bools]:
    """As the method reads a log: states by rank, and numbers on a range of about 1."""
    readings, discrete = np.empty(values.shape), np.zeros(len(values), bool)
    for index, row in enumerate(values):
        few = len(np.unique(row[:: len(row) // 40 + 1])) <= MAX_STATES
        if few and len(states := np.unique(row)) <= MAX_STATES:
            readings[index], discrete[index] = np.searchsorted(states, row), True
        else:
            readings[index] = (row - row.mean()) / (2 * row.std())
    return readings, discrete


def _perturbed(rng: Generator, norms: Norms, *, still: bool) -> Norms:
    """As if the other logs of the run had moved more or less than this one."""
    if rng.random() < 0.6:
        return norms
    factor = np.exp(rng.normal(0, 0.4, len(norms.spread)))
    if still and rng.random() < 0.4:
        factor *= log_uniform(rng, 1, 30)
    fine = factor ** rng.random()
    return replace(
        norms,
        spread=norms.spread * factor,
        slope=norms.slope * fine,
        curvature=norms.curvature * fine,
        travel=norms.travel * fine,
        kink=norms.kink * fine,
    )

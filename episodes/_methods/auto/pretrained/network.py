"""The pretrained expert: a small convolutional network, run on NumPy.

It reads each channel alone, weighs the channels, pools them, and gives the log odds of a boundary
at each frame. `episodes._pretraining` holds its twin in torch, and trains it on simulated machines.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from episodes._arrays import Floats, kernel
from episodes._methods.auto.pretrained.features import UNIQUENESS

CHANNEL_DILATIONS = (1, 2, 4, 8, 12)
POOLED_DILATIONS = (1, 2, 4, 8, 16)
HINTED_DILATIONS = (3, 9, 1)
LENGTH_CLASSES = 9
"""Class 0 is that nothing happens, and class k that an episode lasts 2**k frames."""
WEIGHTS = "weights-1.npz"
"""Stored models name their weights. Newer ones get a file of their own, and this one stays."""
HINT_RANGE = (1.5, 6.5)
"""Of log2 of the frames in an episode."""
_LONGEST_TRAINED = 256
_BLOCK = 1200
"""Frames that go through the channel layers together, and so stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Embedding:
    """What the network makes of one window, before it is told how long episodes last."""

    pooled: Floats
    """Shape (width, frames)."""
    summary: Floats
    channel_votes: Floats
    """Shape (channels, frames): the log odds of a boundary, by each channel alone."""
    attention: Floats
    """Each channel's share in the pooling."""


class Network:
    def __init__(self, weights: dict[str, Floats]) -> None:
        # Torch keeps a convolution as (outputs, inputs, 1, taps). Here the taps are stacked.
        self._weights = {
            name: np.concatenate(each[:, :, 0].transpose(2, 0, 1)) if each.ndim == 4 else each
            for name, each in weights.items()
        }

    def embed(self, features: Floats) -> Embedding:
        """From features of shape (FEATURES, channels, frames)."""
        _, channels, frames = features.shape
        rows = max(1, _BLOCK // frames)
        blocks = (
            self._linear("embed", features[:, at : at + rows]) for at in range(0, channels, rows)
        )
        hidden = np.concatenate(
            [self._convolve("channel", CHANNEL_DILATIONS, each) for each in blocks], axis=1
        )

        uniqueness = features[UNIQUENESS, :, 0]
        means = hidden @ np.full(frames, 1 / frames, np.float32)
        centred = hidden - means[..., None]
        others = (uniqueness / uniqueness.sum()) @ centred
        variances = np.vecdot(centred, centred) / frames
        agreement = (centred @ others[..., None])[..., 0] / frames
        profile = np.arcsinh(np.concatenate([means, variances, agreement]))
        gates = self._linear("gate", _relu(self._linear("judge", profile)))
        attention = np.exp(gates[-1] - gates[-1].max()) * uniqueness
        attention /= attention.sum()

        gated = np.multiply(hidden, sigmoid(gates[:-1, :, None]), out=centred)
        crowd = np.full((1, frames), np.log(uniqueness.sum()) / 2, np.float32)
        pooled = self._linear(
            "pool", np.concatenate([2 * attention @ gated, gated.max(axis=1), crowd])
        )
        active = self._convolve("pooled", POOLED_DILATIONS, pooled[:, None])[:, 0]
        size = np.array([np.log(min(frames, _LONGEST_TRAINED)) - 4.5], np.float32)
        statistics = [
            active.mean(axis=1),
            np.sqrt(active.var(axis=1) + 1e-4),
            active.max(axis=1),
            size,
        ]
        summary = _relu(self._linear("summary", np.arcsinh(np.concatenate(statistics))))
        return Embedding(pooled, summary, self._linear("channel_vote", hidden)[0], attention)

    def lengths(self, embedding: Embedding) -> Floats:
        """The log probability of each of the `LENGTH_CLASSES`."""
        logits = self._linear("length", embedding.summary).astype(np.float64)
        return logits - np.logaddexp.reduce(logits)

    def votes(self, embedding: Embedding, frames_per_episode: float) -> Floats:
        """For each frame, the log odds of a boundary at its start."""
        hint = np.array([np.clip(np.log2(frames_per_episode), *HINT_RANGE) - 4], np.float32)
        context = _relu(self._linear("context", np.concatenate([embedding.summary, hint])))
        hidden = embedding.pooled + self._linear("shift", context)[:, None]
        return self._linear("vote", self._convolve("hinted", HINTED_DILATIONS, hidden[:, None]))[
            0, 0
        ]

    def _linear(self, name: str, inputs: Floats) -> Floats:
        """Along the first axis."""
        outputs = self._weights[f"{name}.weight"] @ inputs.reshape(len(inputs), -1)
        outputs += self._weights[f"{name}.bias"][:, None]
        return outputs.reshape(-1, *inputs.shape[1:])

    def _convolve(self, name: str, dilations: tuple[int, ...], hidden: Floats) -> Floats:
        """Residual convolutions of three taps on (width, rows, frames), in place; then a ReLU."""
        active = _relu(hidden)
        for index, dilation in enumerate(dilations):
            taps = self._weights[f"{name}.{index}.weight"] @ active.reshape(len(active), -1)
            bias = self._weights[f"{name}.{index}.bias"]
            _add_taps(hidden, taps.reshape(3, *hidden.shape), bias, dilation, active)
        return active


@kernel
def _add_taps(hidden: Floats, taps: Floats, bias: Floats, dilation: int, active: Floats) -> None:
    frames = hidden.shape[2]
    for unit in range(len(hidden)):
        for row in range(hidden.shape[1]):
            sums, positive, now = hidden[unit, row], active[unit, row], taps[1, unit, row]
            before, after = taps[0, unit, row], taps[2, unit, row, dilation:]
            later, offset = sums[dilation:], bias[unit]
            for frame in range(frames - dilation):
                later[frame] += before[frame]
            for frame in range(frames - dilation):
                sums[frame] += after[frame]
            for frame in range(frames):
                sums[frame] += now[frame] + offset
                positive[frame] = max(sums[frame], np.float32(0))


@cache
def pretrained(name: str) -> Network:
    with files(__package__).joinpath(name).open("rb") as file, np.load(file) as weights:
        return Network(dict(weights))


def sigmoid(logits: Floats) -> Floats:
    return (1 + np.tanh(logits / 2)) / 2


def _relu(values: Floats) -> Floats:
    return np.maximum(values, 0)

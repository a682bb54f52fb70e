"""The pretrained expert: a small convolutional network, run on NumPy.

It reads each channel alone, weighs the channels, pools them, and gives the log odds of a boundary
at each frame. `episodes._pretraining` holds its twin in torch, and trains it on simulated machines.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from episodes._arrays import Floats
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
_BLOCK = 3000
"""Rows that go through the channel layers together, and so stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Embedding:
    """What the network makes of one window, before it is told how long episodes last."""

    pooled: Floats
    """Shape (frames, width)."""
    summary: Floats
    channel_votes: Floats
    """Shape (channels, frames): the log odds of a boundary, by each channel alone."""
    attention: Floats
    """Each channel's share in the pooling."""


class Network:
    def __init__(self, weights: dict[str, Floats]) -> None:
        # Torch keeps (outputs, inputs) for a linear layer, and (outputs, inputs, 1, taps).
        self._weights = {
            name: np.ascontiguousarray(each.T, np.float32) for name, each in weights.items()
        }

    def embed(self, features: Floats) -> Embedding:
        """From features of shape (channels, frames, FEATURES)."""
        channels, frames, _ = features.shape
        rows = max(1, _BLOCK // frames)
        blocks = (
            self._linear("embed", features[start : start + rows])
            for start in range(0, channels, rows)
        )
        hidden = np.concatenate(
            [_relu(self._convolve("channel", CHANNEL_DILATIONS, each)) for each in blocks]
        )

        uniqueness = features[:, 0, UNIQUENESS]
        means = np.full(frames, 1 / frames, np.float32) @ hidden
        centred = hidden - means[:, None]
        others = np.tensordot(uniqueness / uniqueness.sum(), centred, 1)
        variances = np.einsum("cfw,cfw->cw", centred, centred) / frames
        agreement = np.einsum("cfw,fw->cw", centred, others) / frames
        profile = np.arcsinh(np.concatenate([means, variances, agreement], axis=1))
        gates = self._linear("gate", _relu(self._linear("judge", profile)))
        attention = np.exp(gates[:, -1] - gates[:, -1].max()) * uniqueness
        attention /= attention.sum()

        gated = np.multiply(hidden, sigmoid(gates[:, None, :-1]), out=centred)
        crowd = np.full((frames, 1), np.log(uniqueness.sum()) / 2, np.float32)
        pooled = np.concatenate(
            [np.tensordot(2 * attention, gated, 1), gated.max(axis=0), crowd], axis=1
        )
        pooled = self._convolve("pooled", POOLED_DILATIONS, self._linear("pool", pooled)[None])[0]
        active = _relu(pooled)
        size = np.array([np.log(min(frames, _LONGEST_TRAINED)) - 4.5], np.float32)
        statistics = [
            active.mean(axis=0),
            np.sqrt(active.var(axis=0) + 1e-4),
            active.max(axis=0),
            size,
        ]
        summary = _relu(self._linear("summary", np.arcsinh(np.concatenate(statistics))))
        return Embedding(pooled, summary, self._linear("channel_vote", hidden)[..., 0], attention)

    def lengths(self, embedding: Embedding) -> Floats:
        """The log probability of each of the `LENGTH_CLASSES`."""
        logits = self._linear("length", embedding.summary).astype(np.float64)
        return logits - np.logaddexp.reduce(logits)

    def votes(self, embedding: Embedding, frames_per_episode: float) -> Floats:
        """For each frame, the log odds of a boundary at its start."""
        hint = np.array([np.clip(np.log2(frames_per_episode), *HINT_RANGE) - 4], np.float32)
        context = _relu(self._linear("context", np.concatenate([embedding.summary, hint])))
        hidden = embedding.pooled + self._linear("shift", context)
        return self._linear(
            "vote", _relu(self._convolve("hinted", HINTED_DILATIONS, hidden[None]))
        )[0, :, 0]

    def _linear(self, name: str, inputs: Floats) -> Floats:
        outputs = inputs @ self._weights[f"{name}.weight"]
        outputs += self._weights[f"{name}.bias"]
        return outputs

    def _convolve(self, name: str, dilations: tuple[int, ...], hidden: Floats) -> Floats:
        """Residual convolutions of three taps along axis 1, in place."""
        for index, dilation in enumerate(dilations):
            (before,), (now,), (after,) = self._weights[f"{name}.{index}.weight"]
            active = _relu(hidden)
            hidden += self._weights[f"{name}.{index}.bias"]
            hidden += active @ now
            hidden[:, dilation:] += active[:, :-dilation] @ before
            hidden[:, :-dilation] += active[:, dilation:] @ after
        return hidden


@cache
def pretrained(name: str) -> Network:
    with files(__package__).joinpath(name).open("rb") as file, np.load(file) as weights:
        return Network(dict(weights))


def sigmoid(logits: Floats) -> Floats:
    return (1 + np.tanh(logits / 2)) / 2


def _relu(values: Floats) -> Floats:
    return np.maximum(values, 0)

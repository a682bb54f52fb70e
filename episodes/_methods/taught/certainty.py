"""How sure a taught model is of the kinds that it gave."""

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.resample import Resampler
from episodes._methods.taught.experts import Ensemble
from episodes._methods.taught.features import Channels

_SAMPLES = 12
"""Steps at which each episode is classified."""


def kind_certainty(
    ensemble: Ensemble,
    channels: Channels,
    resampler: Resampler,
    boundaries: Ints,
    kinds: tuple[str, ...],
) -> Floats | None:
    """For each step, the classifier's mean probability of its episode's kind over that episode.

    It is taken before the Markov chain, whose smoothing drives every probability to 0 or 1.
    None if no labels were taught.
    """
    from scipy.special import softmax  # Slow to import.

    if not ensemble.label_expert:
        return None
    starts = np.append(0, boundaries)
    lengths = np.diff(starts, append=resampler.steps)
    offsets = lengths[:, None] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    steps = resampler.to_model_steps((starts[:, None] + offsets.astype(int)).ravel())
    distinct, order = np.unique(steps, return_inverse=True)
    chances = softmax(ensemble.label_expert.model.predict(channels, distinct), axis=1)
    numbers = np.repeat([ensemble.names.index(kind) for kind in kinds], _SAMPLES)
    means = chances[order, numbers].reshape(-1, _SAMPLES).mean(axis=1)
    return np.repeat(means.astype(np.float32), lengths)

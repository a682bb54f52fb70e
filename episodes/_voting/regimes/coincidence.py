"""The coincidence expert: it votes where many channels jump that seldom do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._symbols.aspects.jumps import FULL_JUMP


@dataclass(frozen=True, eq=False)
class Coincidence:
    weights: Floats
    """Votes for each unit of each channel's jump symbol."""
    usual: float
    """The sum at an ordinary frame, which counts as no vote."""

    def votes(self, jumps: Ints) -> Floats:
        return np.einsum("c,cf->f", self.weights, jumps) - self.usual


def learn_coincidence(sample: Sequence[Ints], cuts: int, worth: float) -> Coincidence:
    """The `cuts` best places of the sample get `worth` votes on average."""
    jumps = np.concatenate(sample, axis=1)
    per_episode = jumps.sum(axis=1) / FULL_JUMP / (cuts + len(sample))
    rarity = 1 / np.maximum(1, per_episode)
    sums = np.sort(Coincidence(rarity, 0).votes(jumps))
    usual = sums[len(sums) // 2]
    factor = worth / max(sums[-cuts:].mean() - usual, FULL_JUMP / 4)
    return Coincidence(rarity * factor, float(usual * factor))

"""A user's own experts, which vote as in Voting Experts on the level of each channel by frame."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._errors import SettingsError
from episodes._methods.sequence.corpus import joined, sequence
from episodes._methods.sequence.experts import EXPERTS
from episodes._methods.sequence.experts.windows import Expert
from episodes._methods.sequence.ngrams.statistics import Ngrams
from episodes._methods.sequence.sliding import tally
from episodes._methods.sequence.voting import WINDOW
from episodes._methods.types import Streams


@dataclass(frozen=True, eq=False)
class OwnExperts:
    streams: Ints
    ngrams: tuple[Ngrams, ...]
    weights: Floats
    """For each of `streams`."""
    factors: dict[str, float]
    """By expert: what its weighted count of votes is multiplied by."""
    own: dict[str, Expert] = field(default_factory=dict, init=False)
    """The user's functions. A model file holds data only, so never these."""

    def votes(self, log: Streams) -> dict[str, Floats]:
        """By expert, for each frame."""
        known = {**EXPERTS, **self.own}
        for name in set(self.factors) - set(known):
            raise SettingsError(
                f"experts: the model needs {name}, a function that no file can hold"
            )
        experts = {name: known[name] for name in self.factors}
        votes = np.zeros((len(experts), log.steps))
        if log.steps >= WINDOW:
            for stream, ngrams, weight in zip(
                self.streams.tolist(), self.ngrams, self.weights, strict=True
            ):
                votes += weight * tally(ngrams, sequence(log, stream), WINDOW, experts)
        return {name: self.factors[name] * row for name, row in zip(experts, votes, strict=True)}


def fit_own_experts(
    experts: Mapping[str, Expert],
    sample: Sequence[Streams],
    weights: Floats,
    cuts: int,
    needed: float,
) -> OwnExperts:
    """Each expert's `cuts` best places in the sample get `needed` votes on average."""
    streams = np.flatnonzero(np.array(sample[0].names) == "level")
    ngrams = tuple(Ngrams.learn(joined(sample, stream), WINDOW) for stream in streams.tolist())
    fitted = OwnExperts(streams, ngrams, weights[streams], dict.fromkeys(experts, 1.0))
    fitted.own.update((name, expert) for name, expert in experts.items() if name not in EXPERTS)
    votes = [fitted.votes(each) for each in sample]
    for name in experts:
        best = np.sort(np.concatenate([each[name] for each in votes]))[-cuts:]
        fitted.factors[name] = needed / float(best.mean()) if best.any() else 0.0
    return fitted

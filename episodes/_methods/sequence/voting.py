"""Voting Experts, as Cohen, Adams and Heeringa published it in 2006."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from episodes._arrays import Ints
from episodes._errors import SettingsError
from episodes._methods.sequence.corpus import edges, joined, varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.experts import EXPERTS
from episodes._methods.sequence.experts.windows import Expert
from episodes._methods.sequence.mdl import description_length, is_telling
from episodes._methods.sequence.model import StreamModel
from episodes._methods.sequence.ngrams.statistics import Ngrams
from episodes._methods.sequence.options import MDL, VotingOptions
from episodes._methods.sequence.sliding import tally
from episodes._methods.sequence.votes import Voters
from episodes._methods.threads import in_threads
from episodes._methods.types import Goal, Segmentation, Streams

WINDOW = 7
THRESHOLD = 3
"""For each stream that votes."""
WINDOWS = range(3, 9)
"""Those that a choice by description length tries."""


@dataclass(frozen=True, eq=False)
class Voting(StreamModel):
    streams: tuple[int, ...]
    ngrams: tuple[Ngrams, ...]
    experts: tuple[str, ...]
    window: int
    threshold: int
    own: dict[str, Expert] = field(default_factory=dict, init=False)
    """The user's functions among `experts`. A model file holds data only, so never these."""

    @property
    def min_steps(self) -> int:
        return self.window

    def predict(self, log: Streams, goal: Goal, *, explain: bool = True) -> Segmentation:
        known = {**EXPERTS, **self.own}
        for name in set(self.experts) - set(known):
            raise SettingsError(
                f"experts: the model needs {name}, a function that no file can hold"
            )
        experts = {name: known[name] for name in self.experts}
        voters = Voters(
            self.streams,
            self.experts,
            lambda place, symbols: tally(self.ngrams[place], symbols, self.window, experts),
            most=len(experts) * self.window,
        )
        return voters.segment(log, Cut("peaks", self.threshold), goal, explain=explain)


def fit(corpus: Sequence[Streams], options: VotingOptions, goal: Goal) -> Voting:
    experts = resolve_experts(options.experts or ("frequency", "entropy"))
    streams = varying(corpus)
    sequences = [joined(corpus, stream) for stream in streams]
    windows = WINDOWS if options.window == MDL else [int(options.window or WINDOW)]
    ngrams = tuple(in_threads(lambda symbols: Ngrams.learn(symbols, max(windows)), sequences))
    window = WINDOW if options.window == MDL else windows[0]
    threshold = options.threshold
    if not isinstance(threshold, int):
        threshold = THRESHOLD * len(streams)
    if streams and MDL in (options.window, options.threshold):
        # A window is only as good as its threshold, so one left unset is searched for too.
        given = options.threshold if isinstance(options.threshold, int) else None
        bits, *best = min(_trials(sequences, ngrams, experts, windows, given))
        if is_telling(bits, sequences):
            window, threshold = best
    learned = Voting(streams, ngrams, tuple(experts), window, threshold)
    learned.own.update((name, expert) for name, expert in experts.items() if name not in EXPERTS)
    return learned


def summed_votes(
    sequences: Sequence[Ints], ngrams: Sequence[Ngrams], window: int, experts: Mapping[str, Expert]
) -> Ints:
    """The votes of all streams and experts on joined logs."""
    votes = np.zeros(len(sequences[0]), dtype=np.int32)
    for symbols, statistics in zip(sequences, ngrams, strict=True):
        votes += tally(statistics, symbols, window, experts).sum(axis=0, dtype=np.int32)
    votes[edges(sequences[0])] = 0
    return votes


def _trials(
    sequences: Sequence[Ints],
    ngrams: Sequence[Ngrams],
    experts: Mapping[str, Expert],
    windows: Sequence[int],
    given: int | None,
) -> Iterator[tuple[float, int, int]]:
    """The description length at each window and threshold."""
    for window in windows:
        votes = summed_votes(sequences, ngrams, window, experts)
        thresholds = range(0, int(votes.max()) + 1, len(sequences)) if given is None else [given]
        for threshold in thresholds:
            cuts = Cut("peaks", threshold)(votes)
            yield sum(description_length(symbols, cuts) for symbols in sequences), window, threshold


def resolve_experts(given: Sequence[str | Expert]) -> dict[str, Expert]:
    experts: dict[str, Expert] = {}
    for expert in given:
        if isinstance(expert, str):
            if expert not in EXPERTS:
                raise SettingsError(f"experts: {expert!r} is not one of {', '.join(EXPERTS)}")
            experts[expert] = EXPERTS[expert]
        else:
            name = getattr(expert, "__name__", type(expert).__name__)
            while name in experts or name in EXPERTS:
                name += "'"
            experts[name] = expert
    return experts

"""The table of methods. To add one, write a `fit` that returns a `MethodModel`, and list it."""

from collections.abc import Sequence
from dataclasses import dataclass

from episodes._methods.auto import fit as auto
from episodes._methods.auto.version1 import model as _version1  # noqa: F401  Stored models name it.
from episodes._methods.base import Fit, FitOptions, TrainingData
from episodes._methods.encoding.encoder import learn_encoding
from episodes._methods.sequence import bootstrap, consensus, mbdp1, sequitur, voting
from episodes._methods.sequence.fit import on_streams
from episodes._methods.sequence.words import is_text_like
from episodes._methods.sequence.words import method as words
from episodes._methods.taught.model import TaughtModel
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True)
class Method:
    fit: Fit
    accepts: tuple[str, ...] = ()
    """Which of the `VotingOptions` it uses."""
    selectable: bool = True
    """Whether `--method` offers it. The others are chosen by the input."""


def _fit_taught(data: TrainingData, options: FitOptions) -> TaughtModel:
    from episodes._methods.taught import fit as taught  # scikit-learn is slow to import.

    return taught.fit(data, options, METHODS[untaught_method(data.timelines, options)].fit)


METHODS: dict[str, Method] = {
    "auto": Method(auto.fit, ("experts",)),
    "voting": Method(on_streams(voting.fit), ("window", "threshold", "experts")),
    "consensus": Method(on_streams(consensus.fit), ("window", "experts")),
    "bootstrap": Method(on_streams(bootstrap.fit), ("window", "threshold")),
    "sequitur": Method(on_streams(sequitur.fit), ("depth",)),
    "mbdp1": Method(on_streams(mbdp1.fit)),
    "words": Method(on_streams(words.fit, spelled=True), selectable=False),
    "taught": Method(_fit_taught, selectable=False),
}


def choose_method(data: TrainingData, options: FitOptions) -> str:
    """The key of the method that these logs and options call for."""
    if any(labels is not None for labels in data.labels):
        return "taught"
    return untaught_method(data.timelines, options)


def untaught_method(timelines: Sequence[Timeline], options: FitOptions) -> str:
    """The user's choice. `auto` gives way to the papers' parameters, and to `words` on text."""
    if options.method != "auto":
        return options.method
    voting = options.voting
    if voting.given - {"experts"} or (voting.experts and not any(map(callable, voting.experts))):
        return "voting"
    if _are_texts(timelines):
        return "voting" if voting.experts else "words"
    return "auto"


def _are_texts(timelines: Sequence[Timeline]) -> bool:
    if any(timeline.lines is not None for timeline in timelines):
        return True
    if not all(len(t.channels) == 1 and t.channels[0].categories is not None for t in timelines):
        return False
    encoding = learn_encoding(timelines, streams="channels")
    return is_text_like([encoding.apply(timeline) for timeline in timelines])

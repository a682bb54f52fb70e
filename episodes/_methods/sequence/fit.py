"""Fitting a method on symbol streams: encode the logs, learn statistics, cluster the episodes."""

from collections.abc import Callable, Sequence

from episodes._errors import SettingsError
from episodes._methods.auto.kinds.fit import kinds_for
from episodes._methods.auto.scaling import varying_channels
from episodes._methods.base import Fit, FitOptions, TrainingData, goal_for
from episodes._methods.encoding.encoder import LEVELS, learn_encoding
from episodes._methods.sequence.model import SequenceModel, StreamModel
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.types import Goal, Streams

FitStreams = Callable[[Sequence[Streams], VotingOptions, Goal], StreamModel]


def on_streams(fit_streams: FitStreams, *, spelled: bool = False) -> Fit:
    """A method's `fit`. If `spelled`, and for any text, an episode's kind is its own symbols."""

    def fit(data: TrainingData, options: FitOptions) -> SequenceModel:
        timelines = data.timelines
        goal = goal_for(timelines, options.length, options.count)
        streams, levels = options.streams or "hash", options.levels or LEVELS
        encoding = learn_encoding(timelines, streams=streams, levels=levels)
        corpus = [encoding.apply(timeline) for timeline in timelines]
        statistics = fit_streams(corpus, options.voting, goal)
        channels = varying_channels(timelines)
        if spelled or any(timeline.lines is not None for timeline in timelines):
            if options.kinds:
                raise SettingsError("--kinds has no effect on a text, whose kinds are its words")
            return SequenceModel(channels, {}, encoding, statistics, None)
        boundaries = [statistics.predict(log, goal).boundaries for log in corpus]
        classifier, kinds = kinds_for(data, boundaries, options.kinds)
        return SequenceModel(channels, kinds, encoding, statistics, classifier)

    return fit

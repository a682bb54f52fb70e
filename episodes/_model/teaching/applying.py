"""Cutting a log by what a model was taught."""

from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._errors import InputError
from episodes._model.pacing import Pacing
from episodes._model.teaching.lesson import Lesson
from episodes._symbols.timeline import Timeline
from episodes._voting.cuts.rank import episodes_wanted, top_ranked
from episodes._voting.segmentation import Goal, Reason, Segmentation
from episodes._voting.taught.cutting import candidates, gather
from episodes._voting.taught.experts import BoundaryExpert, LabelExpert
from episodes._voting.taught.reasons import explain
from episodes._voting.taught.signals import Channels


def apply_lesson(
    lesson: Lesson, timeline: Timeline, untaught: Segmentation, goal: Goal
) -> Segmentation:
    """Add the taught experts' votes to the untaught result, and cut where the sum is high."""
    pacing = Pacing.of(lesson.step_seconds, timeline.axis)
    channels = pacing.channels(timeline, lesson.channels)
    if lesson.channels and not channels:
        raise InputError(timeline.name, "has none of the channels that the model was taught from")
    experts = lesson.label_expert, lesson.boundary_expert
    taught, labels = taught_votes(*experts, channels, 0, len(pacing.seen))
    votes = np.array([*map(pacing.own_votes, taught), untaught_votes(untaught)])
    reach = max(round(lesson.reach * pacing.pace), 1)
    votes *= _shares(lesson, channels)[:, None]

    total = votes.sum(axis=0)
    boundaries, confidence = untaught.boundaries, untaught.confidence
    if lesson.trust.untaught < 1:
        boundaries, confidence = _cut(total, reach, lesson.trust.threshold, goal, untaught)
    support = np.array([gather(own, reach)[boundaries] for own in votes])
    nearest = _nearest_reasons(untaught, boundaries)
    reasons = explain(*experts, channels, pacing.model_steps(boundaries), support, nearest)
    if lesson.names:
        kinds = _commonest(lesson.names, pacing.own_values(labels), boundaries)
    else:
        lengths = np.diff(untaught.boundaries, prepend=0, append=len(total))
        kinds = _commonest(untaught.kinds, np.repeat(np.arange(len(lengths)), lengths), boundaries)
    heights = gather(total, reach).astype(np.float32)
    return Segmentation(boundaries, heights, confidence, reasons, kinds)


def taught_votes(
    label_expert: LabelExpert | None,
    boundary_expert: BoundaryExpert | None,
    channels: Channels,
    start: int,
    stop: int,
) -> tuple[Floats, Ints]:
    """A row of votes from each expert, and each step's likeliest label."""
    labels: Ints
    votes, labels = np.zeros((2, stop - start)), np.zeros(stop - start, dtype=np.int16)
    if label_expert:
        votes[0], labels = label_expert.vote(channels, start, stop)
    if boundary_expert:
        votes[1] = boundary_expert.vote(channels, start, stop)
    return votes, labels


def untaught_votes(untaught: Segmentation) -> Floats:
    """From half a vote to a whole one at each boundary, by its confidence."""
    votes = np.zeros(len(untaught.votes))
    votes[untaught.boundaries] = (1 + untaught.confidence) / 2
    return votes


def _shares(lesson: Lesson, channels: Channels) -> Floats:
    """The untaught method takes over as much of an expert's share as its channels are missing."""
    shares = lesson.trust.shares
    for index, expert in enumerate((lesson.label_expert, lesson.boundary_expert)):
        shares[index] *= expert.judge.coverage(channels) if expert else 0
    shares[2] = 1 - shares[:2].sum()
    return shares


def _cut(
    votes: Floats, reach: int, threshold: float, goal: Goal, untaught: Segmentation
) -> tuple[Ints, Floats]:
    steps, won = candidates(votes, reach)
    wanted = episodes_wanted(goal, len(votes))
    if wanted is None:
        return steps[won > threshold], won[won > threshold]
    confidence = np.zeros(len(votes))
    confidence[steps] = won
    ranks = confidence.copy()
    ranks[untaught.boundaries] += 1e-6  # They make up the number when the candidates run out.
    boundaries = np.flatnonzero(top_ranked(ranks, wanted) & (ranks > 0))
    return boundaries, confidence[boundaries]


def _nearest_reasons(untaught: Segmentation, boundaries: Ints) -> list[Reason]:
    if not untaught.reasons:
        return [Reason()] * len(boundaries)
    halfway = (untaught.boundaries[:-1] + untaught.boundaries[1:]) / 2
    return [untaught.reasons[index] for index in np.searchsorted(halfway, boundaries)]


def _commonest(names: tuple[str, ...], numbers: Ints, boundaries: Ints) -> tuple[str, ...]:
    """For each episode, the name that most of its steps have."""
    edges = pairwise([0, *boundaries.tolist(), len(numbers)])
    episodes = (numbers[start:stop] for start, stop in edges)
    return tuple(names[own.min() + np.bincount(own - own.min()).argmax()] for own in episodes)

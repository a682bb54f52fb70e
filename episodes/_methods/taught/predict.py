"""Cutting a log by what a model was taught."""

from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._errors import InputError
from episodes._methods.resample import Pacing
from episodes._methods.sequence.cuts.rank import episodes_wanted, top_ranked
from episodes._methods.taught.experts import BoundaryExpert, LabelExpert, Lesson
from episodes._methods.taught.explain import explain
from episodes._methods.taught.features import Channels
from episodes._methods.types import Goal, Reason, Segmentation
from episodes._timeline.timeline import Timeline

_SPIKE = 0.25  # A step with this much is a candidate even beside a higher one.
_FAINTEST = 0.005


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


def gather(votes: Floats, reach: int) -> Floats:
    """Each step's votes plus those within `reach`, which count for less the farther they are."""
    width = reach + 1
    sums = np.pad(votes, (width + 1, width - 1))
    for _ in range(2):
        running = np.cumsum(sums)
        sums = running[width:] - running[:-width]
    # Rounding removes the running sums' noise, which would break ties at random.
    return np.round(sums / width, 7)


def candidates(votes: Floats, reach: int) -> tuple[Ints, Floats]:
    """The steps where a boundary may be, in order, and the votes that each wins, up to 1."""
    heights = gather(votes, reach)
    beside = np.pad(heights, 1)
    peaks = (heights > beside[:-2]) & (heights >= beside[2:]) & (heights > _FAINTEST)
    steps = np.flatnonzero((peaks | (votes >= _SPIKE))[1:]) + 1
    ranking = np.argsort(-(heights + votes)[steps], kind="stable")
    won = np.empty(len(steps))
    won[ranking] = _claim(votes.copy(), steps[ranking], reach)
    return steps, won


@kernel
def _claim(votes: Floats, steps: Ints, reach: int) -> Floats:
    """Each step in turn takes the nearest votes that are left, until it has a whole one."""
    won = np.zeros(len(steps))
    for index in range(len(steps)):
        for distance in range(reach + 1):
            for step in (steps[index] - distance, steps[index] + distance):
                if 0 <= step < len(votes):
                    taken = min(votes[step], 1 - won[index])
                    won[index] += taken
                    votes[step] -= taken
    return won

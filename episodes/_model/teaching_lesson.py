"""What teaching leaves in a model, and how it cuts a log."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._symbols.timeline import Timeline
from episodes._voting.cuts.rank import episodes_wanted, top_ranked
from episodes._voting.segmentation import Goal, Reason, Segmentation
from episodes._voting.taught.cutting import candidates, gather
from episodes._voting.taught.experts import BoundaryExpert, LabelExpert
from episodes._voting.taught.reasons import explain
from episodes._voting.taught.signals import Channels

_SAME_RATE = 1.5  # A log sampled this much faster or slower than the taught ones is resampled.


@dataclass(frozen=True)
class Trust:
    """Each voter's share of the vote, and the vote that a boundary needs."""

    labels: float
    boundaries: float
    untaught: float
    threshold: float

    @property
    def shares(self) -> Floats:
        return np.array([self.labels, self.boundaries, self.untaught])


@dataclass(frozen=True, eq=False)
class Lesson:
    names: tuple[str, ...]
    """The labels, as the label expert numbers them. Empty if only boundaries were taught."""
    label_expert: LabelExpert | None
    boundary_expert: BoundaryExpert | None
    trust: Trust
    reach: int
    """Votes this many steps apart are for the same boundary."""
    step_seconds: tuple[float, float] | None = None
    """The shortest and the longest step among the taught logs that have a clock."""

    def __post_init__(self) -> None:
        if self.label_expert and len(self.label_expert.transitions) != len(self.names):
            raise ValueError("the label expert does not match the labels")
        if not 0 < self.reach < 1 << 32:
            raise ValueError("the reach is impossible")

    @property
    def channels(self) -> tuple[str, ...]:
        """Those that the experts read."""
        experts = filter(None, (self.label_expert, self.boundary_expert))
        return tuple(dict.fromkeys(name for expert in experts for name in expert.judge.channels))


def apply_lesson(
    lesson: Lesson, timeline: Timeline, untaught: Segmentation, goal: Goal
) -> Segmentation:
    """Add the taught experts' votes to the untaught result, and cut where the sum is high."""
    steps = len(timeline.axis)
    pace = _pace(lesson, timeline)
    seen = (np.arange(max(int(steps / pace), 1)) * pace).astype(np.int64)
    channels = _channels(lesson, timeline, None if pace == 1 else seen)
    votes, labels = taught_votes(
        lesson.label_expert, lesson.boundary_expert, channels, 0, len(seen)
    )
    if pace != 1:
        votes = np.array([np.bincount(seen, own, steps) for own in votes])
    votes = np.vstack([votes, untaught_votes(untaught)]) * _shares(lesson, channels)[:, None]

    reach = max(round(lesson.reach * pace), 1)
    total = votes.sum(axis=0)
    boundaries, confidence = _cut(total, reach, lesson.trust.threshold, goal, untaught)
    places = np.searchsorted(seen, boundaries).clip(max=len(seen) - 1)
    support = np.array([gather(own, reach)[boundaries] for own in votes])
    reasons = explain(
        lesson.label_expert,
        lesson.boundary_expert,
        channels,
        places,
        support,
        _nearest_reasons(untaught, boundaries),
    )
    if labels is not None:
        names, numbers = lesson.names, labels[np.searchsorted(seen, np.arange(steps), "right") - 1]
    elif len(lesson.names) == 1:
        names, numbers = lesson.names, np.zeros(steps, dtype=np.int32)
    else:
        names, numbers = _kinds_by_step(untaught)
    kinds = _commonest(names, numbers, boundaries)
    return Segmentation(boundaries, gather(total, reach), confidence, reasons, kinds)


def taught_votes(
    label_expert: LabelExpert | None,
    boundary_expert: BoundaryExpert | None,
    channels: Channels,
    start: int,
    stop: int,
) -> tuple[Floats, Ints | None]:
    """A row of votes from each expert, and each step's likeliest label."""
    votes, labels = np.zeros((2, stop - start)), None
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


def _pace(lesson: Lesson, timeline: Timeline) -> float:
    """The steps of this log in one step of the taught ones."""
    if lesson.step_seconds is None or not timeline.axis.clocked:
        return 1
    own = timeline.axis.step_seconds
    pace = float(np.clip(own, *lesson.step_seconds)) / own
    return 1 if 1 / _SAME_RATE < pace < _SAME_RATE else max(pace, 0.1)


def _channels(lesson: Lesson, timeline: Timeline, steps: Ints | None) -> Channels:
    if steps is None:
        return {channel.name: channel for channel in timeline.channels}
    used = set(lesson.channels)
    return {
        channel.name: replace(channel, values=channel.values[steps])
        for channel in timeline.channels
        if channel.name in used
    }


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


def _kinds_by_step(untaught: Segmentation) -> tuple[tuple[str, ...], Ints]:
    lengths = np.diff(untaught.boundaries, prepend=0, append=len(untaught.votes))
    return untaught.kinds, np.repeat(np.arange(len(lengths)), lengths)


def _commonest(names: tuple[str, ...], numbers: Ints, boundaries: Ints) -> tuple[str, ...]:
    """For each episode, the name that most of its steps have."""
    if not names:
        return ()
    edges = pairwise([0, *boundaries.tolist(), len(numbers)])
    episodes = (numbers[start:stop] for start, stop in edges)
    return tuple(names[own.min() + np.bincount(own - own.min()).argmax()] for own in episodes)

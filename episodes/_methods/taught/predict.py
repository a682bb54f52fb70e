"""Cutting a log by what a model was taught."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._errors import InputError
from episodes._methods.resample import Resampler
from episodes._methods.sequence.cuts.rank import episodes_wanted, top_ranked
from episodes._methods.taught.certainty import kind_certainty
from episodes._methods.taught.experts import BoundaryExpert, Ensemble, LabelExpert
from episodes._methods.taught.explain import explain
from episodes._methods.taught.features import Channels
from episodes._methods.taught.scales import clear_of, kept_when_coarse
from episodes._methods.types import Goal, Reason, Segmentation
from episodes._timeline.timeline import Timeline

_SPIKE = 0.25  # A step with this much is a candidate even beside a higher one.
_FAINTEST = 0.005
_FINE_SHARE = 0.5  # Of the threshold: what a candidate needs for the fine scale.

_Cuts = tuple[Ints, Floats]
"""Boundaries in order, and the confidence in each."""


def predict(
    ensemble: Ensemble, timeline: Timeline, untaught: Segmentation, pretrained: Floats, goal: Goal
) -> Segmentation:
    """Add the experts' votes to the untaught result, and cut where the sum is high."""
    resampler = Resampler.of(ensemble.step_seconds, timeline.axis)
    channels = resampler.channels(timeline, ensemble.channels)
    if ensemble.channels and not channels:
        raise InputError(timeline.name, "has none of the channels that the model was taught from")
    experts = ensemble.label_expert, ensemble.boundary_expert
    taught, labels = taught_votes(*experts, channels, 0, len(resampler.log_steps))
    votes = np.array(
        [*map(resampler.votes_to_log_steps, taught), untaught_votes(untaught), pretrained]
    )
    votes *= _shares(ensemble, channels)[:, None]
    total, radius = votes.sum(axis=0), max(round(ensemble.tolerance * resampler.ratio), 1)

    # The fine scale's boundaries are explained, and the other scales take theirs from those.
    chosen = untaught.boundaries, untaught.confidence
    steps, won = candidates(total, radius)
    if ensemble.weights.untaught < 1:
        chosen = _cut(steps, won, ensemble.weights.threshold, goal, untaught)
    weak = won > _FINE_SHARE * ensemble.weights.threshold
    finer = untaught.at_scale("fine")
    others = [(steps[weak], won[weak]), (finer.boundaries, finer.confidence * _FINE_SHARE)]
    boundaries, confidence = _joined(chosen, others if ensemble.length else [], radius)
    support = np.array([triangular_smooth(own, radius)[boundaries] for own in votes])
    nearest = _nearest_reasons(finer, boundaries)
    reasons = explain(*experts, channels, resampler.to_model_steps(boundaries), support, nearest)

    names, numbers = ensemble.names, resampler.values_to_log_steps(labels)
    if not names:
        lengths = np.diff(untaught.boundaries, prepend=0, append=len(total))
        names, numbers = untaught.kinds, np.repeat(np.arange(len(lengths)), lengths)
    heights = triangular_smooth(total, radius).astype(np.float32)

    def at(kept: Ints) -> Segmentation:
        places = np.searchsorted(boundaries, kept)
        why = tuple(reasons[place] for place in places)
        return Segmentation(
            kept, heights, confidence[places], why, _commonest(names, numbers, kept)
        )

    found = at(chosen[0])
    certainty = kind_certainty(ensemble, channels, resampler, found.boundaries, found.kinds)
    if not ensemble.length:
        return replace(found, certainty=certainty)
    length = len(total) / goal.count if goal.count else goal.length
    coarse = kept_when_coarse(*chosen, len(total), length or ensemble.length * resampler.ratio)
    return replace(found, fine=at(boundaries), coarse=at(chosen[0][coarse]), certainty=certainty)


def _joined(first: _Cuts, others: Sequence[_Cuts], radius: int) -> _Cuts:
    """The first boundaries, and in turn those of the others that lie clear of all so far."""
    boundaries, confidence = first
    for steps, won in others:
        clear = clear_of(steps, boundaries, radius)
        boundaries, order = np.unique(np.r_[boundaries, steps[clear]], return_index=True)
        confidence = np.r_[confidence, won[clear]][order]
    return boundaries, confidence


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


def _shares(ensemble: Ensemble, channels: Channels) -> Floats:
    """The untaught method takes over as much of an expert's share as its channels are missing."""
    shares = ensemble.weights.shares
    for index, expert in enumerate((ensemble.label_expert, ensemble.boundary_expert)):
        shares[index] *= expert.model.coverage(channels) if expert else 0
    shares[2] = 1 - shares[:2].sum() - shares[3]
    return shares


def _cut(steps: Ints, won: Floats, threshold: float, goal: Goal, untaught: Segmentation) -> _Cuts:
    """The candidates that pass the threshold, or the best as many as the goal asks for."""
    wanted = episodes_wanted(goal, len(untaught.votes))
    if wanted is None:
        return steps[won > threshold], won[won > threshold]
    confidence = np.zeros(len(untaught.votes))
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


def triangular_smooth(votes: Floats, tolerance: int) -> Floats:
    """Convolve with a triangle of height 1 that reaches `tolerance` steps either side."""
    width = tolerance + 1
    sums = np.pad(votes, (width + 1, width - 1))
    for _ in range(2):
        running = np.cumsum(sums)
        sums = running[width:] - running[:-width]
    # Rounding removes the running sums' noise, which would break ties at random.
    return np.round(sums / width, 7)


def candidates(votes: Floats, tolerance: int) -> tuple[Ints, Floats]:
    """The steps where a boundary may be, in order, and the votes that each wins, up to 1.

    An unsure expert spreads one vote over many steps, which a candidate gathers up again.
    """
    heights = triangular_smooth(votes, tolerance)
    beside = np.pad(heights, 1)
    peaks = (heights > beside[:-2]) & (heights >= beside[2:]) & (heights > _FAINTEST)
    steps = np.flatnonzero((peaks | (votes >= _SPIKE))[1:]) + 1
    ranking = np.argsort(-(heights + votes)[steps], kind="stable")
    won = np.empty(len(steps))
    won[ranking] = _claim(votes.copy(), steps[ranking], tolerance)
    return steps, won


@kernel
def _claim(votes: Floats, steps: Ints, tolerance: int) -> Floats:
    """Each step in turn takes the nearest votes that are left, until it has a whole one."""
    won = np.zeros(len(steps))
    for index in range(len(steps)):
        for distance in range(tolerance + 1):
            for step in (steps[index] - distance, steps[index] + distance):
                if 0 <= step < len(votes):
                    taken = min(votes[step], 1 - won[index])
                    won[index] += taken
                    votes[step] -= taken
    return won

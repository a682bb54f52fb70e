"""Cutting one log by a panel's votes, a stretch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import Poll
from episodes._methods.auto.chunks import LONGEST, Stretch
from episodes._methods.auto.cost import Counts
from episodes._methods.auto.detector import Panel
from episodes._methods.auto.refine import place
from episodes._methods.threads import in_threads
from episodes._methods.types import Reason, Segmentation

_MARGIN = 512
"""Frames of context either side of a stretch: about 18 typical episodes."""
_NAMED = 3
_WORTH_NAMING = 0.05


@dataclass(frozen=True, eq=False)
class _Ballot:
    """One stretch's votes."""

    panel: Panel
    stretch: Stretch
    poll: Poll
    jumps: Ints
    switch_votes: Floats

    @classmethod
    def of(cls, panel: Panel, stretch: Stretch) -> "_Ballot":
        frames = stretch.frames(panel.coding.frame)
        jumps, switch_votes = panel.jumps(frames), panel.switch_votes(stretch)
        poll = panel.poll(Counts.of(panel.coding.apply(frames)), jumps, switch_votes)
        return cls(panel, stretch, poll, jumps, switch_votes)

    def cut(self, chosen: Ints, threshold: float) -> Segmentation:
        """Votes are scaled so that 1 is the threshold, and 2 is three times as many."""
        panel, frame = self.panel, self.panel.coding.frame
        cuts = self.poll.settle(chosen)
        votes = np.maximum(self.poll.votes(cuts), 0)
        by_channel, by_expert = self._voters(cuts)
        boundaries = place(self.stretch, frame, cuts, by_channel)

        scaled = np.log2(1 + votes / threshold)
        # A cut's votes go to its very step, and the rest of its frame gets the neighbour's.
        ordinary = scaled.copy()
        ordinary[cuts] = np.minimum(scaled[cuts - 1], 1)
        by_step = np.repeat(ordinary.astype(np.float32), frame)[: self.stretch.steps]
        by_step[0], by_step[boundaries] = 0, scaled[cuts]

        channels = [gauge.name for gauge in panel.coding.gauges]
        experts = [*panel.coding.rows, "coincidence", "succession"]
        reasons = map(Reason, _foremost(by_channel, channels), _foremost(by_expert, experts))
        confidence = votes[cuts] / (votes[cuts] + threshold)
        return Segmentation(boundaries, by_step, confidence, tuple(reasons))

    def _voters(self, cuts: Ints) -> tuple[Floats, Floats]:
        """Each cut's votes, by channel and by expert."""
        gains = self.poll.counts.gains(cuts) * self.panel.weights
        by_channel = self.jumps[:, cuts].T * self.panel.coincidence.weights
        by_expert, first = [], 0
        for rows in self.panel.coding.rows.values():
            own = gains[:, first : first + len(rows)]
            by_channel[:, rows] += own
            by_expert.append(own.sum(axis=1))
            first += len(rows)
        by_switch = self.switch_votes[cuts]
        by_expert += [self.poll.extra[cuts] - by_switch, by_switch]
        return by_channel, np.stack(by_expert, axis=1)


def cut(panel: Panel, log: Stretch, count: int | None = None) -> Segmentation:
    """Cut wherever the votes pass the panel's threshold, or else into `count` episodes."""
    frame = panel.coding.frame
    cores = list(_cores(log, frame))

    def ballot(core: Stretch) -> _Ballot:
        margin = _MARGIN * frame
        return _Ballot.of(panel, log.part(core.start - margin, core.stop + margin))

    def inner_strengths(core: Stretch) -> Floats:
        whole = ballot(core)
        first = (core.start - whole.stretch.start) // frame
        return whole.poll.strengths()[first : first - (-core.steps // frame)]

    threshold, chosen = panel.threshold, None
    if count is not None:
        pooled = np.concatenate(list(in_threads(inner_strengths, cores)))
        chosen = np.sort(1 + np.argsort(-pooled[1:], kind="stable")[: count - 1])

    def cut_core(core: Stretch) -> Segmentation:
        whole = ballot(core)
        first = whole.stretch.start // frame
        if chosen is None:
            cuts = np.flatnonzero(whole.poll.strengths() > threshold)
        else:
            cuts = chosen[(chosen > first) & (chosen < first + whole.poll.counts.frames)] - first
        return _within(whole.cut(cuts, threshold), whole.stretch, core)

    parts = list(in_threads(cut_core, cores))
    return Segmentation(
        np.concatenate([part.boundaries for part in parts]),
        np.concatenate([part.votes for part in parts]),
        np.concatenate([part.confidence for part in parts]),
        tuple(reason for part in parts for reason in part.reasons),
    )


def _cores(log: Stretch, frame: int) -> Iterator[Stretch]:
    for start in range(0, log.steps, LONGEST * frame):
        yield log.part(start, start + LONGEST * frame)


def _within(found: Segmentation, whole: Stretch, core: Stretch) -> Segmentation:
    """What lies in the core, with boundaries as steps of the log."""
    boundaries = found.boundaries + whole.start
    kept = slice(*np.searchsorted(boundaries, [core.start, core.stop]))
    votes = found.votes[core.start - whole.start : core.stop - whole.start]
    return Segmentation(boundaries[kept], votes, found.confidence[kept], found.reasons[kept])


def _foremost(votes: Floats, names: list[str]) -> list[tuple[str, ...]]:
    order = np.argsort(-votes, axis=1, kind="stable")[:, :_NAMED]
    best = np.take_along_axis(votes, order, axis=1)
    named = best > np.maximum(_WORTH_NAMING * best[:, :1], 1e-9)
    return [
        tuple(names[index] for index in row[:count])
        for row, count in zip(order.tolist(), named.sum(axis=1).tolist(), strict=True)
    ]

"""Cutting one log at three scales, a chunk at a time, with context either side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import CHUNK_FRAMES, Chunk
from episodes._methods.auto.detector import Detector, Votes
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.placement import place
from episodes._methods.auto.reasons import reasons_of
from episodes._methods.threads import in_threads
from episodes._methods.types import Reason, Segmentation

_MARGIN = 440
"""Frames of context either side of a chunk: about ten typical episodes."""


@dataclass(frozen=True, eq=False)
class _Boundaries:
    """The boundaries of the fine scale in some steps of a log. Each field has an entry for each."""

    steps: Ints
    scales: Ints
    """The coarsest scale that has it: 0 is fine, 1 default and 2 coarse."""
    confidence: Floats
    reasons: Sequence[Reason]

    def where(self, kept: Ints) -> "_Boundaries":
        reasons = tuple(self.reasons[index] for index in kept.tolist())
        return _Boundaries(self.steps[kept], self.scales[kept], self.confidence[kept], reasons)


def cut(
    detector: Detector, log: Chunk, count: int | None = None, floor: float = -np.inf
) -> Segmentation:
    """Cut wherever the votes pass the detector's thresholds, or else into `count` episodes.

    There are fewer than `count` if the others would have no more than `floor` votes.
    """
    frame = detector.quantiser.frame
    size = log.steps if log.steps <= 2 * CHUNK_FRAMES * frame else CHUNK_FRAMES * frame
    cores = [log.part(start, start + size) for start in range(0, log.steps, size)]

    def vote(core: Chunk) -> tuple[Chunk, Votes]:
        chunk = log.part(core.start - _MARGIN * frame, core.stop + _MARGIN * frame)
        return chunk, detector.votes(chunk)

    # A count needs the whole log's ranking first. The votes of many chunks are too large to keep.
    kept = vote(log) if len(cores) == 1 else None

    def inner_gains(core: Chunk) -> Floats:
        chunk, votes = kept or vote(core)
        return votes.merge_gains[(core.start - chunk.start) // frame :][: -(-core.steps // frame)]

    ranked = None
    if count is not None:
        pooled = np.concatenate(list(in_threads(inner_gains, cores)))
        ranked = _scales_by_rank(pooled, count, floor, max(floor, detector.chance))

    def cut_core(core: Chunk) -> tuple[_Boundaries, Floats]:
        chunk, votes = kept or vote(core)
        gains = votes.merge_gains
        if ranked is None:
            scales = np.searchsorted(detector.thresholds, gains) - 1
        else:
            scales = np.r_[-1, ranked[chunk.start // frame + 1 :][: len(gains) - 1]]
        found, by_step = _cut_chunk(chunk, votes, scales)
        found = found.where(np.flatnonzero((found.steps >= core.start) & (found.steps < core.stop)))
        return found, by_step[core.start - chunk.start : core.stop - chunk.start]

    parts = list(in_threads(cut_core, cores))
    found = _Boundaries(
        np.concatenate([part.steps for part, _ in parts]),
        np.concatenate([part.scales for part, _ in parts]),
        np.concatenate([part.confidence for part, _ in parts]),
        [reason for part, _ in parts for reason in part.reasons],
    )
    votes = np.concatenate([by_step for _, by_step in parts])
    fine, default, coarse = (
        Segmentation(each.steps, votes, each.confidence, tuple(each.reasons))
        for each in (found.where(np.flatnonzero(found.scales >= scale)) for scale in range(3))
    )
    return replace(default, fine=fine, coarse=coarse)


def _scales_by_rank(gains: Floats, count: int, floor: float, fine_floor: float) -> Ints:
    """For each frame, the coarsest scale with a boundary before it; -1 if none has one."""
    order = 1 + np.argsort(-gains[1:], kind="stable")
    scales = np.full(len(gains), -1)
    for scale, boundaries in enumerate(TUNING.counts(count - 1)):
        best = order[:boundaries]
        scales[best[gains[best] > (floor if scale else fine_floor)]] = scale
    return scales


def _cut_chunk(chunk: Chunk, votes: Votes, scales: Ints) -> tuple[_Boundaries, Floats]:
    """The boundaries, and each step's votes: 1 at the threshold, and 2 at three times that."""
    detector, search = votes.detector, votes.search
    frame, threshold = detector.quantiser.frame, detector.thresholds[1]
    chosen = np.flatnonzero(scales >= 1)
    cuts = search.refine(chosen)
    by_frame = np.maximum(search.votes(cuts), 0)
    steps, reasons = _placed(chunk, votes, cuts, np.arange(len(cuts)))

    # The fine scale adds its own boundaries between those, which it leaves where they are.
    finer = np.setdiff1d(
        np.flatnonzero(scales == 0), cuts[:, None] + np.arange(-search.blur + 1, search.blur)
    )
    every = np.union1d(cuts, finer)
    fine_steps, fine_reasons = _placed(chunk, votes, every, np.searchsorted(every, finer))
    added = np.flatnonzero(~np.isin(fine_steps, steps))
    strengths = np.r_[by_frame[cuts], np.minimum(by_frame[finer[added]], threshold)]
    found = _Boundaries(
        chunk.start + np.r_[steps, fine_steps[added]],
        np.r_[scales[chosen], np.zeros(len(added), np.int64)],
        strengths / (strengths + threshold),
        [*reasons, *(fine_reasons[index] for index in added.tolist())],
    )

    # A cut's votes go to its very step, and the rest of its frame gets the neighbour's.
    scaled = np.log2(1 + by_frame / threshold)
    ordinary = scaled.copy()
    ordinary[cuts] = np.minimum(scaled[cuts - 1], 1)
    by_step = np.repeat(ordinary.astype(np.float32), frame)[: chunk.steps]
    by_step[0], by_step[steps] = 0, scaled[cuts]
    return found.where(np.argsort(found.steps)), by_step


def _placed(chunk: Chunk, votes: Votes, cuts: Ints, which: Ints) -> tuple[Ints, tuple[Reason, ...]]:
    """The cuts of those indices as steps of the chunk, and who voted for each."""
    by_channel, by_expert = votes.voters(cuts, which)
    steps = place(chunk, votes.detector.quantiser.frame, cuts, which, by_channel)
    return steps, reasons_of(by_channel, [scaler.name for scaler in chunk.scalers], by_expert)

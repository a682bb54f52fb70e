"""Cutting one log by a detector's votes, a chunk at a time, with context either side."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.chunks import CHUNK_FRAMES, Chunk
from episodes._methods.auto.reasons import reasons_of
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.version1.detector import Detector
from episodes._methods.auto.version1.refine import refine_to_steps
from episodes._methods.threads import in_threads
from episodes._methods.types import Segmentation

_MARGIN = 512
"""Frames of context either side of a chunk: about 18 typical episodes."""


@dataclass(frozen=True, eq=False)
class _ChunkScores:
    """One chunk's votes."""

    detector: Detector
    chunk: Chunk
    search: BottomUp
    jumps: Ints
    switch_votes: Floats

    @classmethod
    def of(cls, detector: Detector, chunk: Chunk) -> "_ChunkScores":
        frames = chunk.frames_from_rest(detector.quantiser.frame)
        jumps, switch_votes = detector.jumps(frames), detector.switch_votes(chunk)
        search = detector.search(Counts.of(detector.quantiser.apply(frames)), jumps, switch_votes)
        return cls(detector, chunk, search, jumps, switch_votes)

    def cut(self, chosen: Ints, threshold: float) -> Segmentation:
        """Votes are scaled so that 1 is the threshold, and 2 is three times as many."""
        detector, frame = self.detector, self.detector.quantiser.frame
        cuts = self.search.refine(chosen)
        votes = np.maximum(self.search.votes(cuts), 0)
        by_channel, by_expert = self._voters(cuts)
        boundaries = refine_to_steps(self.chunk, frame, cuts, by_channel)

        scaled = np.log2(1 + votes / threshold)
        # A cut's votes go to its very step, and the rest of its frame gets the neighbour's.
        ordinary = scaled.copy()
        ordinary[cuts] = np.minimum(scaled[cuts - 1], 1)
        by_step = np.repeat(ordinary.astype(np.float32), frame)[: self.chunk.steps]
        by_step[0], by_step[boundaries] = 0, scaled[cuts]

        channels = [scaler.name for scaler in detector.quantiser.scalers]
        experts = [*detector.quantiser.rows, "coincidence", "succession"]
        reasons = reasons_of(by_channel, channels, dict(zip(experts, by_expert.T, strict=True)))
        confidence = votes[cuts] / (votes[cuts] + threshold)
        return Segmentation(boundaries, by_step, confidence, reasons)

    def _voters(self, cuts: Ints) -> tuple[Floats, Floats]:
        """Each cut's votes, in shapes (cuts, channels) and (cuts, experts)."""
        gains = self.search.counts.gains(cuts) * self.detector.weights
        by_channel = self.jumps[:, cuts].T * self.detector.coincidence.weights
        by_expert, first = [], 0
        for rows in self.detector.quantiser.rows.values():
            part = gains[:, first : first + len(rows)]
            by_channel[:, rows] += part
            by_expert.append(part.sum(axis=1))
            first += len(rows)
        by_switch = self.switch_votes[cuts]
        by_expert += [self.search.extra[cuts] - by_switch, by_switch]
        return by_channel, np.stack(by_expert, axis=1)


def cut(
    detector: Detector, log: Chunk, count: int | None = None, floor: float = -np.inf
) -> Segmentation:
    """Cut wherever the votes pass the detector's threshold, or else into `count` episodes.

    There are fewer than `count` if the others would have no more than `floor` votes.
    """
    frame = detector.quantiser.frame
    cores = list(_cores(log, frame))

    def score(core: Chunk) -> _ChunkScores:
        margin = _MARGIN * frame
        return _ChunkScores.of(detector, log.part(core.start - margin, core.stop + margin))

    def inner_gains(core: Chunk) -> Floats:
        whole = score(core)
        first = (core.start - whole.chunk.start) // frame
        return whole.search.merge_gains()[first : first - (-core.steps // frame)]

    threshold, chosen = detector.threshold, None
    if count is not None:
        pooled = np.concatenate(list(in_threads(inner_gains, cores)))
        chosen = np.sort(1 + np.argsort(-pooled[1:], kind="stable")[: count - 1])
        chosen = chosen[pooled[chosen] > floor]

    def cut_core(core: Chunk) -> Segmentation:
        whole = score(core)
        first = whole.chunk.start // frame
        if chosen is None:
            cuts = np.flatnonzero(whole.search.merge_gains() > threshold)
        else:
            cuts = chosen[(chosen > first) & (chosen < first + whole.search.counts.frames)] - first
        return _within(whole.cut(cuts, threshold), whole.chunk, core)

    parts = list(in_threads(cut_core, cores))
    return Segmentation(
        np.concatenate([part.boundaries for part in parts]),
        np.concatenate([part.votes for part in parts]),
        np.concatenate([part.confidence for part in parts]),
        tuple(reason for part in parts for reason in part.reasons),
    )


def _cores(log: Chunk, frame: int) -> Iterator[Chunk]:
    for start in range(0, log.steps, CHUNK_FRAMES * frame):
        yield log.part(start, start + CHUNK_FRAMES * frame)


def _within(found: Segmentation, whole: Chunk, core: Chunk) -> Segmentation:
    """What lies in the core, with boundaries as steps of the log."""
    boundaries = found.boundaries + whole.start
    kept = slice(*np.searchsorted(boundaries, [core.start, core.stop]))
    votes = found.votes[core.start - whole.start : core.stop - whole.start]
    return Segmentation(boundaries[kept], votes, found.confidence[kept], found.reasons[kept])

"""The default method's pretrained expert, as one of teaching's experts."""

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.chunks import CHUNK_FRAMES, Chunk
from episodes._methods.auto.model import AutoModel
from episodes._methods.base import MethodModel
from episodes._methods.resample import Resampler
from episodes._timeline.timeline import Timeline

_MARGIN = 64
"""Frames of context either side of a chunk."""


def pretrained_votes(untaught: MethodModel, timeline: Timeline) -> Floats:
    """For each step, the probability of a boundary. All 0 if the model has no such expert.

    The untaught method's own boundaries show only where these votes won. Here the doubtful ones
    count too.
    """
    if not isinstance(untaught, AutoModel) or untaught.detector is None or untaught.encoding:
        return np.zeros(len(timeline.axis))
    detector, frame = untaught.detector, untaught.detector.pretrained.frame
    resampler = Resampler.of(untaught.step_seconds, timeline.axis)
    log = Chunk.whole(detector.quantiser.scalers, resampler.timeline(timeline, untaught.channels))
    parts = []
    for start in range(0, log.steps, CHUNK_FRAMES * frame):
        stop = min(start + CHUNK_FRAMES * frame, log.steps)
        chunk = log.part(start - _MARGIN * frame, stop + _MARGIN * frame)
        by_frame = detector.pretrained.votes(chunk, detector.length).probability
        firsts = chunk.start + frame * np.arange(len(by_frame))
        parts.append(np.interp(np.arange(start, stop), firsts, by_frame) / frame)
    return resampler.votes_to_log_steps(np.concatenate(parts))

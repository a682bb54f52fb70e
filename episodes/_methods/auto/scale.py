"""Finding how long episodes last: the network is asked at each frame size, from 1 step up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.chunks import Chunk, sample_chunks
from episodes._methods.auto.noise import ChannelSelection
from episodes._methods.auto.pretrained.expert import PretrainedExpert, chunk_frames
from episodes._methods.auto.pretrained.features import fit_norms
from episodes._methods.auto.pretrained.network import LENGTH_CLASSES, WEIGHTS, pretrained, sigmoid
from episodes._methods.auto.scaling import ChannelScaler
from episodes._methods.auto.statistical.quantise import discrete
from episodes._methods.threads import in_threads
from episodes._timeline.timeline import Timeline

_MAX_CHANNELS = 12
_BUDGET = 800
_EXCERPT = 160
"""Frames that are looked at for each frame size, and in each piece of them."""
_MIN_FRAMES = 20
"""In a typical log, at the largest frame size."""
_CHANCE_OF_CHANGE = (0.86, 0.985)
"""Below this range nothing happens, and within it the network is in doubt."""
_MIN_HOLD = 4
_HELD_SHARE = 0.9
"""States are held, and do not flicker, if this share of their runs last so many steps."""
_USUAL_LENGTH = 80
_PRIOR_OCTAVES = 3
_OUTLIER = 0.02
"""No frame size makes a length less likely than by this factor."""
_MODE_OCTAVES = 1.5


@dataclass(frozen=True, eq=False)
class Answers:
    """What the network says of the windows at one frame size."""

    frame: int
    probabilities: Floats
    """Shape (windows, LENGTH_CLASSES)."""
    frames: Floats
    """In each window."""


@dataclass(frozen=True)
class Length:
    steps: float
    """In a typical episode."""
    exact: bool = False
    """Whether it sets the number of boundaries, or only the size of the frames."""
    doubtful: bool = False
    """Whether it may be that nothing happens at all."""


def find_length(timelines: Sequence[Timeline], selection: ChannelSelection) -> Length | None:
    """None if nothing happens."""
    # The network learned with noisy channels among the rest. Shown only the few that pass the
    # noise tests by luck, it would take them for events.
    eventful = set(selection.eventful)
    noisy = [scaler for scaler in selection.varying if scaler not in eventful]
    scalers = _spread(selection.eventful, _MAX_CHANNELS)
    scalers += _spread(noisy, min(_MAX_CHANNELS - len(scalers), 2 * len(scalers)))
    answers = ask([Chunk.whole(tuple(scalers), timeline) for timeline in timelines])
    unlikely, doubtful = chance_of_change(answers) < np.array(_CHANCE_OF_CHANGE)
    if doubtful and not noisy and (steps := _held_states(timelines, selection.eventful)):
        return Length(steps, exact=True)
    return None if unlikely else Length(typical_length(answers), doubtful=bool(doubtful))


def _held_states(timelines: Sequence[Timeline], scalers: tuple[ChannelScaler, ...]) -> float | None:
    """The mean run of the joint state, if all channels are flags or enums that do not flicker.

    To the network, a quick and regular cycle of states is a steady oscillation.
    """
    if not discrete(scalers).all():
        return None
    logs = (Chunk.whole(scalers, timeline) for timeline in timelines)
    runs = np.concatenate([np.diff(np.r_[0, log.switches().steps, log.steps]) for log in logs])
    return float(runs.mean()) if np.mean(runs >= _MIN_HOLD) >= _HELD_SHARE else None


def ask(logs: Sequence[Chunk]) -> list[Answers]:
    """The answers for frames of 1, 2, 4 and more steps."""
    steps = np.array([log.steps for log in logs])
    typical = steps @ steps / steps.sum()
    rows = np.arange(len(logs[0].scalers))

    def answers(frame: int) -> Answers:
        long_enough = [log for log in logs if log.steps >= min(typical, _MIN_FRAMES * frame) / 2]
        sample = [
            chunk_frames(chunk, rows, frame)
            for chunk in sample_chunks(long_enough, frame, _BUDGET, _EXCERPT)
        ]
        expert = PretrainedExpert(rows, frame, fit_norms(sample, discrete(logs[0].scalers)[rows]))
        windows = [window for frames in sample for window in expert.windows(frames)]
        probabilities = np.exp([pretrained(WEIGHTS).lengths(embedding) for embedding, _ in windows])
        return Answers(
            frame, probabilities, np.array([core.stop - core.start for _, core in windows], float)
        )

    octaves = max(0, int(np.log2(typical / _MIN_FRAMES)))
    return list(in_threads(answers, [2**octave for octave in range(octaves + 1)]))


def typical_length(answers: Sequence[Answers]) -> float:
    """In steps. A product of experts, one for each frame size, with a broad log-normal prior."""
    octaves = np.arange(1.5, len(answers) + LENGTH_CLASSES, 1 / 8)
    scores = -0.5 * np.square((octaves - np.log2(_USUAL_LENGTH)) / _PRIOR_OCTAVES)
    for each in answers:
        lengths = (each.frames @ each.probabilities)[1:] + 1e-12
        opinion = np.log(lengths / lengths.max() + _OUTLIER)
        say = np.sqrt(lengths.sum() / each.frames.sum())
        scores += say * np.interp(
            octaves - np.log2(each.frame), np.arange(1, LENGTH_CLASSES), opinion
        )
    near = np.abs(octaves - octaves[scores.argmax()]) <= _MODE_OCTAVES
    mean = np.average(octaves[near], weights=np.exp(scores[near] - scores.max()))
    # Rounded, so that the last bits of the network's sums do not show in the result.
    return float(2 ** (np.round(mean * 4) / 4))


def chance_of_change(answers: Sequence[Answers]) -> float:
    """That something happens, at the three frame sizes that show it best."""
    chances = [np.average(1 - each.probabilities[:, 0], weights=each.frames) for each in answers]
    best = np.sort(chances)[-3:].clip(1e-3, 1 - 1e-3)
    return float(sigmoid(np.log(best / (1 - best)).mean()))


def _spread(scalers: Sequence[ChannelScaler], most: int) -> list[ChannelScaler]:
    """All channels, or some of each sort: scalers are in the order of how often they change."""
    count = min(len(scalers), most)
    return [scalers[(2 * index + 1) * len(scalers) // (2 * count)] for index in range(count)]

"""Choosing the few channels that best show why the boundaries are where they are."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._evaluation.labels import Labels
from episodes._log import Channel
from episodes._methods.types import Segmentation
from episodes._results.run import Trace
from episodes._results.thinning import POINTS, thin
from episodes._short_names import short_names
from episodes._timeline.interpretation.poses import meaning_of
from episodes._timeline.timeline import Timeline
from episodes._timeline.values import is_constant

_TRACES = 6
_MAX_SET = 5
"""Quoted channels leave the rest to those that explain boundaries."""
_DRIFT = 0.25
"""Metres a second."""
_OTHERS = 58
_OTHERS_POINTS = 150_000
"""For all the runners-up together, which bounds a saved result's size."""
_LEADING = ("mode", "altitude", "forward speed", "turn rate", "ground speed", "climb rate")
_JOINT = "joint position"
_BOUNDARIES = 128
"""Channels are compared at this many boundaries at most, whatever the log's length."""
_SAMPLES = 16
"""Values taken from each half of an episode."""
_LABELLED_STEPS = 2000
_MIN_MERIT = 0.1
"""The share of a channel's variance that labels must explain for it to be shown for them."""
_DUPLICATE = 0.97
"""The correlation above which a channel shows nothing new."""


def kept_traces(
    timeline: Timeline,
    segmentation: Segmentation,
    labels: Labels | None = None,
    descriptions: Mapping[str, str] | None = None,
) -> tuple[tuple[Trace, ...], tuple[Trace, ...]]:
    """The most telling channels and the runners-up, both best first.

    Modes and speeds lead, where the format defines them, then those that follow the labels, and
    then those that the kinds' descriptions quote. Each further one is chosen for the boundaries
    that the earlier ones leave unexplained.
    """
    if timeline.lines is not None or not timeline.channels:
        return (), ()
    channels = sorted((*timeline.channels, *timeline.places), key=lambda channel: channel.name)
    samples, compared = _samples(channels, segmentation.boundaries)
    if len(compared):
        evidence = _contrast(samples) + _credit(channels, segmentation, compared)
    else:
        evidence = samples.mean(axis=-1).std(axis=1)  # Slow movement rather than noise.
    ranking = np.argsort(-evidence.sum(axis=1), kind="stable").tolist()
    leading = _leading(channels, ranking)
    # A second sensor's view of the same speed gives way to any other channel.
    measured = [_quantity(channels[index]) for index in leading]
    evidence[[_quantity(c) in measured and c.categories is None for c in channels]] /= 10
    if labels:
        leading += [index for index in _like_labels(channels, labels) if index not in leading]
    short = short_names(channels)
    quoted = _quoted([short[c.name] for c in channels], segmentation, descriptions or {})
    for command, joint in _followed_commands(channels).items():
        evidence[joint] = np.maximum(evidence[joint], evidence[command])
        evidence[command], samples[command] = 0, 0
    chosen = _choose(evidence, samples.reshape(len(channels), -1), leading, quoted)
    chosen = _joints_in_order(chosen, channels, timeline)
    best = [thin(channels[index], short[channels[index].name]) for index in chosen]
    rest = [channels[index] for index in ranking if index not in chosen][:_OTHERS]
    points = min(_OTHERS_POINTS // max(len(rest), 1), POINTS)
    others = [thin(channel, short[channel.name], points) for channel in rest]
    return tuple(best), tuple(others)


def _leading(channels: list[Channel], ranking: list[int]) -> list[int]:
    """For each of `_LEADING`, the best channel that measures it and is not constant."""
    best: dict[str, int] = {}
    flies = any(meaning_of(channel).ned for channel in channels)
    for index in ranking:
        quantity = _quantity(channels[index])
        if quantity in _LEADING and not _is_idle(channels[index], flies):
            best.setdefault(quantity, index)
    if "climb rate" not in best:  # The altitude of a ground robot is the noise of its GPS.
        best.pop("altitude", None)
    return [best[quantity] for quantity in _LEADING if quantity in best][: _TRACES // 2]


def _is_idle(channel: Channel, flies: bool) -> bool:
    """Constant, or no more than the drift of an aircraft that hovers."""
    is_flown = flies and meaning_of(channel).unit == "m/s"
    return is_constant(channel) or (is_flown and not (np.abs(channel.values) > _DRIFT).any())


def _quoted(
    titles: list[str], segmentation: Segmentation, descriptions: Mapping[str, str]
) -> list[int]:
    """The channels that clauses begin with, by how many of the log's episodes they describe."""
    uses: Counter[int] = Counter()
    for kind, episodes in Counter(segmentation.kinds).items():
        for clause in descriptions.get(kind, "").split("; "):
            named = [index for index, title in enumerate(titles) if clause.startswith(f"{title} ")]
            if named:
                uses[max(named, key=lambda index: len(titles[index]))] += episodes
    return [index for index, _ in uses.most_common()]


def _followed_commands(channels: list[Channel]) -> dict[int, int]:
    """For each commanded joint position, the measured one that is shown in its place."""
    joints = {i: m for i, m in enumerate(map(meaning_of, channels)) if m.quantity == _JOINT}
    measured = {
        m.part: i
        for i, m in joints.items()
        if m.source == "measured" and not is_constant(channels[i])
    }
    commanded = {i: m.part for i, m in joints.items() if m.source == "commanded"}
    return {index: measured[part] for index, part in commanded.items() if part in measured}


def _joints_in_order(chosen: list[int], channels: list[Channel], timeline: Timeline) -> list[int]:
    """As the log has them, which is from base to hand."""
    place = {channel.name: index for index, channel in enumerate(timeline.channels)}
    joints = [index for index in chosen if meaning_of(channels[index]).quantity == _JOINT]
    ordered = iter(sorted(joints, key=lambda index: place[channels[index].name]))
    return [next(ordered) if index in joints else index for index in chosen]


def _quantity(channel: Channel) -> str:
    """What it measures. Empty for a command, and for a flag such as `armed`."""
    meaning = meaning_of(channel)
    is_flag = meaning.quantity == "mode" and not meaning.name.endswith("mode")
    return "" if is_flag or meaning.source != "measured" else meaning.quantity or meaning.name


def _like_labels(channels: list[Channel], labels: Labels) -> list[int]:
    """Up to two unlike channels whose level follows the labels, by the correlation ratio.

    What a straight line in time explains is taken off, since any drift separates labels.
    """
    steps = np.linspace(0, len(channels[0].values) - 1, _LABELLED_STEPS).astype(int)
    steps = steps[labels.known[labels.runs_at(steps)]]
    if len(set(labels.names) - {None}) < 2 or len(steps) < 2:
        return []
    _, codes = np.unique([name or "" for name in labels.names], return_inverse=True)
    codes = codes[labels.runs_at(steps)]
    rows = _standardised(np.array([steps, *(c.values[steps] for c in channels)], dtype=float))
    time, rows, counts = rows[0], rows[1:], np.bincount(codes).clip(1)
    between = np.array([(np.bincount(codes, row) ** 2 / counts).sum() for row in rows])
    merit = between / len(steps) - (rows @ time / len(steps)) ** 2
    first = int(merit.argmax())
    rest = merit * (1 - (rows @ rows[first] / len(steps)) ** 2)
    return [
        index
        for index, own in ((first, merit), (int(rest.argmax()), rest))
        if own[index] > _MIN_MERIT
    ]


def _samples(channels: list[Channel], boundaries: Ints) -> tuple[Floats, Ints]:
    """Standardised, with shape (channels, compared, 4, samples); and which boundaries those are."""
    compared = np.linspace(0, len(boundaries) - 1, min(len(boundaries), _BOUNDARIES)).astype(int)
    steps = _sample_steps(boundaries, compared, len(channels[0].values))
    samples = np.array([channel.values[steps] for channel in channels], dtype=float)
    return _standardised(samples.reshape(len(channels), -1)).reshape(samples.shape), compared


def _sample_steps(boundaries: Ints, compared: Ints, steps: int) -> Ints:
    """For each boundary, samples from the two halves of the episodes before and after it.

    A log without boundaries is sampled evenly.
    """
    if not len(compared):
        return np.linspace(0, steps - 1, 256 * _SAMPLES).astype(int).reshape(-1, 4, _SAMPLES)
    edges = np.concatenate([[0], boundaries, [steps]])
    episodes = compared[:, None] + np.arange(2)
    # Uneven places, so that a periodic channel is not met at one phase only.
    places = np.arange(2 * _SAMPLES) + np.random.default_rng(0).random(2 * _SAMPLES)
    offsets = np.diff(edges)[episodes][..., None] * places / (2 * _SAMPLES)
    return (edges[episodes][..., None] + offsets.astype(int)).reshape(-1, 4, _SAMPLES)


def _standardised(samples: Floats) -> Floats:
    """Rows with mean 0 and deviation 1, or all 0 if constant. Missing values become the mean."""
    present = np.isfinite(samples)
    samples = np.where(present, samples, 0)
    samples /= np.abs(samples).max(axis=1, keepdims=True).clip(1e-300)
    mean = samples.sum(axis=1, keepdims=True) / present.sum(axis=1, keepdims=True).clip(1)
    centred = np.where(present, samples - mean, 0)
    return centred / centred.std(axis=1, keepdims=True).clip(1e-300)


def _contrast(samples: Floats) -> Floats:
    """By channel and boundary, from 0 to 1: how much more it changes there than within episodes.

    Level, spread and slope all count. A steady drift and plain noise score about 0.
    """
    half = _SAMPLES // 2
    slope = samples[..., half:].mean(axis=-1) - samples[..., :half].mean(axis=-1)
    changes = np.abs(np.diff([samples.mean(axis=-1), samples.std(axis=-1), slope], axis=-1))
    within = (changes[..., 0] + changes[..., 2]) / 2
    chance = (within + within.mean(axis=-1, keepdims=True)) / 2
    return np.tanh((changes[..., 1] - 2 * chance).max(axis=0).clip(0))


def _credit(channels: list[Channel], segmentation: Segmentation, compared: Ints) -> Floats:
    """By channel and boundary, from 0 to 1: how high it ranks among the method's own reasons."""
    rows = {channel.name: row for row, channel in enumerate(channels)}
    credit = np.zeros((len(channels), len(compared)))
    for column, boundary in enumerate(compared if segmentation.reasons else ()):
        for rank, name in enumerate(segmentation.reasons[boundary].channels):
            if name in rows:
                credit[rows[name], column] = 1 / (1 + rank)
    return credit


def _choose(evidence: Floats, samples: Array, leading: list[int], quoted: list[int]) -> list[int]:
    candidates = np.asarray(samples.any(axis=1) | evidence.any(axis=1))
    explained = np.zeros(evidence.shape[1])
    chosen: list[int] = []
    while candidates.any() and len(chosen) < _TRACES:
        gain = (evidence / (1 + explained)).sum(axis=1)
        waiting = leading[len(chosen) :]
        if len(chosen) < _MAX_SET:
            waiting += [index for index in quoted if candidates[index]]
        best = waiting[0] if waiting else int(np.argmax(np.where(candidates, gain, -1)))
        chosen.append(best)
        explained += evidence[best]
        candidates &= np.abs(samples @ samples[best]) < _DUPLICATE * samples.shape[1]
        candidates[best] = False
    return chosen

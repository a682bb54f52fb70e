"""Wide arrays, such as scans and tactile skins, which would outvote all other channels."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._timeline.interpretation.derived import Derived
from episodes._timeline.interpretation.poses import meaning_of

WIDE = 32
"""Elements. Shorter arrays are mostly states or commands, whose elements differ in kind."""
_WIDE_NUMBERED = 64
"""The same for columns such as `beam_0`, `beam_1`, which may also be so many unlike sensors."""

_INDICES = re.compile(r"(?:\[\d+\])+")
_NUMBER = re.compile(r"(?<!\d)\d+$")
_SUMMARY = re.compile(r"\[(?:mean|spread|trend)\]")


def array_name(channel_name: str) -> str:
    """`ranges[*]` for `ranges[7]` and for `ranges_7`; any other name as it is."""
    if _INDICES.search(channel_name):
        return _INDICES.sub("[*]", channel_name)
    stem, found = _NUMBER.subn("", channel_name)
    return f"{stem.rstrip('_. ')}[*]" if found else channel_name


def wide_arrays(channels: Iterable[Channel]) -> dict[str, list[Channel]]:
    """The elements of each, in order. Joints are no such array, however many they are."""
    arrays: dict[str, list[Channel]] = defaultdict(list)
    for channel in channels:
        name = array_name(channel.name)
        is_joint = meaning_of(channel).quantity.startswith("joint")
        if name != channel.name and channel.categories is None and not is_joint:
            arrays[name].append(channel)
    wide = {name: sorted(each, key=_place) for name, each in arrays.items() if _is_wide(each)}
    return {name: elements for name, elements in wide.items() if _are_sampled_together(elements)}


def without_long_arrays(channels: Sequence[Channel]) -> list[Channel]:
    """Those of a topic. They were never read for a version 1 model, and could change its steps."""
    too_long = f"[{MAX_ARRAY_LENGTH}]"
    arrays = {array_name(c.name) for c in channels if c.topic and c.name.endswith(too_long)}
    return [channel for channel in channels if not arrays or array_name(channel.name) not in arrays]


def summaries(name: str, elements: Sequence[Channel]) -> Iterator[Derived]:
    """Its mean, its standard deviation, and its linear trend from the first element to the last."""
    elements = sorted(elements, key=lambda element: -len(element.times))
    order = {c.name: rank for rank, c in enumerate(sorted(elements, key=_place))}
    count, total, squares, moment = np.zeros((4, len(elements[0].times)))
    for _, rows, values in _known_values(elements):
        count[rows] += 1
        total[rows] += values
    with np.errstate(all="ignore"):
        mean = total / count
        for element, rows, values in _known_values(elements):
            deviations = values - mean[rows]
            squares[rows] += deviations**2
            moment[rows] += deviations * (order[element.name] / (len(elements) - 1) - 0.5)
        found = {"mean": mean, "spread": np.sqrt(squares / count), "trend": 12 * moment / count}
    meaning = Meaning(unit=meaning_of(elements[0]).unit)
    for summary, values in found.items():
        yield Derived.of(elements, name.replace("[*]", f"[{summary}]", 1), values, meaning)


def summarised_array(channel: Channel) -> str:
    """`ranges[*]` for `ranges[mean]`; empty for a channel that is no summary."""
    is_summary = meaning_of(channel).derived and _SUMMARY.search(channel.name)
    return _SUMMARY.sub("[*]", channel.name) if is_summary else ""


def _place(element: Channel) -> list[int]:
    indices = re.findall(r"\[(\d+)\]", element.name) or _NUMBER.findall(element.name)
    return [int(index) for index in indices]


def _is_wide(elements: Sequence[Channel]) -> bool:
    return len(elements) >= (WIDE if _INDICES.search(elements[0].name) else _WIDE_NUMBERED)


def _are_sampled_together(elements: Sequence[Channel]) -> bool:
    """Unlike the sources of a long table, which may be numbered too. Some may be left off."""
    times = max((element.times for element in elements), key=len)
    others = {id(e.times): e.times for e in elements if e.times is not times}
    return len(times) > 0 and all(np.isin(own, times).all() for own in others.values())


def _known_values(elements: Sequence[Channel]) -> Iterator[tuple[Channel, Ints, Floats]]:
    """Each element's finite values, and their rows among the samples of the first."""
    times = elements[0].times
    for element in elements:
        known = np.flatnonzero(np.isfinite(element.values))
        is_whole = len(element.times) == len(times)
        rows = known if is_whole else np.searchsorted(times, element.times[known])
        yield element, rows, element.values[known].astype(np.float64)

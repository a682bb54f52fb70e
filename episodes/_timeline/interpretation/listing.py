"""Listing many channels that were left out in a few lines."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from episodes._log import Channel, Skipped

_MAX_FIELDS = 6
"""Of one topic and with one reason. More are only counted."""
_INDEX = re.compile(r"\[\d+\]")


def by_topic(reasons: Mapping[str, str], channels: Iterable[Channel]) -> list[Skipped]:
    """An array is one entry, and so is a topic that is left out whole or in large part."""
    sizes: Counter[str] = Counter()
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for channel in channels:
        sizes[channel.topic] += 1
        if channel.name in reasons:
            groups[channel.topic, reasons[channel.name]].append(channel.name)
    entries = []
    for (topic, reason), names in groups.items():
        arrays = Counter(_INDEX.sub("[*]", name) for name in names)
        fields = [
            name if arrays[whole := _INDEX.sub("[*]", name)] == 1 else whole for name in names
        ]
        if topic and len(names) == sizes[topic]:
            fields = [topic]
        elif topic and len(arrays) > _MAX_FIELDS:
            fields = [f"{topic} ({len(names)} of {sizes[topic]} fields)"]
        entries += [Skipped(field, reason) for field in dict.fromkeys(fields)]
    return entries

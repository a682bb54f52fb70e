"""What becomes of each recorded channel of a log: used, used for what is derived, or left out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from episodes._log import Channel, Log, Skipped
from episodes._readers.selection import NOT_SELECTED
from episodes._short_names import short_names
from episodes._timeline.build import build_timeline, timeline_of
from episodes._timeline.interpretation.interpret import interpret
from episodes._timeline.options import TimelineOptions
from episodes._timeline.screening import constants


@dataclass(frozen=True, eq=False)
class ChannelUse:
    """Each of the log's channels is in `recorded` or in `skipped`, under its full name."""

    recorded: Sequence[Channel]
    skipped: Sequence[Skipped]
    notes: Sequence[str]
    derived: Sequence[Channel] = ()
    used_as: dict[str, list[str]] = field(default_factory=dict)
    """For a recorded channel that methods do not see itself, the derived ones that they do."""
    short_names: dict[str, str] = field(default_factory=dict)
    steps: int = 0
    gaps: int = 0


def channel_use(log: Log, options: TimelineOptions) -> ChannelUse:
    """Raises `InputError` if the log gives no timeline."""
    if log.text is not None:
        text = build_timeline(log, options)
        return ChannelUse(text.channels, text.skipped, text.notes, steps=len(text.axis))
    found = interpret(log.channels, options, clocked=log.clock is not None)
    timeline = timeline_of(log, found, options)
    reasons = {each.name: each.reason for each in (*timeline.skipped, *constants(timeline))}
    used = {channel.name for channel in timeline.channels} - set(reasons)
    used_as: dict[str, list[str]] = defaultdict(list)
    for each in found.derived:
        name = each.channel.name
        for source in each.sources:
            if name in used:
                used_as[source].append(name)
            else:
                reasons.setdefault(source, reasons[name])
    reasons |= found.left_out
    recorded = [c for c in log.channels if c.name in used or c.name in used_as]
    unused = (c.name for c in log.channels if c.name not in used and c.name not in used_as)
    return ChannelUse(
        recorded,
        [*log.skipped, *(Skipped(name, reasons.get(name, NOT_SELECTED)) for name in unused)],
        timeline.notes,
        [each.channel for each in found.derived if each.channel.name in used],
        dict(used_as),
        short_names(timeline.channels),
        len(timeline.axis),
        len(timeline.axis.gaps),
    )

"""From a log to its timeline."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from episodes._arrays import SECOND
from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped
from episodes._phrases import counted, some_of
from episodes._readers.selection import NOT_SELECTED
from episodes._readers.unmatched import unmatched
from episodes._timeline.angles import unwrapped
from episodes._timeline.clocks import Clock, by_clock
from episodes._timeline.interpretation.interpret import Interpretation, interpret
from episodes._timeline.interpretation.listing import by_topic
from episodes._timeline.interpretation.places import places_of
from episodes._timeline.interpretation.poses import RATES, meaning_of
from episodes._timeline.interpretation.tracks import track_of
from episodes._timeline.leaps import leaps_of
from episodes._timeline.options import TimelineOptions
from episodes._timeline.quaternions import without_flips
from episodes._timeline.resampling import on_axis, resampled
from episodes._timeline.screening import reason_to_skip
from episodes._timeline.steps import choose_axis
from episodes._timeline.text import text_timeline
from episodes._timeline.timeline import Axis, Timeline


def build_timeline(log: Log, options: TimelineOptions, withhold: Collection[str] = ()) -> Timeline:
    """The channels named in `withhold` have no influence on it at all.

    Its `skipped` and `notes` begin with the log's own.
    """
    if log.text is not None:
        return text_timeline(log, log.text, options)
    offered = [channel for channel in log.channels if channel.name not in withhold]
    found = interpret(offered, options, clocked=log.clock is not None)
    return timeline_of(log, found, options, withhold)


def timeline_of(
    log: Log, found: Interpretation, options: TimelineOptions, withhold: Collection[str] = ()
) -> Timeline:
    """The steps of `build_timeline` that follow the interpretation of the log's channels."""
    channels, skipped = _screened(log, found.channels, options)
    skipped += by_topic(found.left_out, log.channels)
    if not channels:
        raise InputError(log.name, f"nothing to segment: {_why_none(log, withhold, skipped)}")
    clocks = [_continuous(clock, options) for clock in by_clock(channels)]
    axis, notes = choose_axis(log, clocks, options.rate)
    placed = {channel.name: channel for clock in clocks for channel in resampled(clock, axis)}
    return Timeline(
        log.name,
        axis,
        tuple(placed[channel.name] for channel in channels),
        skipped=(*log.skipped, *skipped),
        notes=(*log.notes, *notes, *_gap_notes(axis)),
        track=track_of(found.poses, axis),
        places=tuple(on_axis(c, axis) for c in places_of(found.poses) if c.name not in placed),
    )


def _is_defined(channel: Channel, options: TimelineOptions) -> bool:
    """Whether its format says that it is a speed, so that no guess from its values is needed."""
    return options.interpret and meaning_of(channel).quantity in (*RATES, "joint velocity")


def _screened(
    log: Log, channels: Sequence[Channel], options: TimelineOptions
) -> tuple[list[Channel], list[Skipped]]:
    kept, skipped = [], []
    for channel in channels:
        is_vouched_for = log.format == "symbols" or _is_defined(channel, options)
        if not (is_vouched_for and len(channel.values)) and (reason := reason_to_skip(channel)):
            skipped.append(Skipped(channel.name, reason))
        else:
            kept.append(channel)
    return kept, skipped


def _why_none(log: Log, withhold: Collection[str], skipped: Sequence[Skipped]) -> str:
    if mistyped := [note for note in unmatched(log.notes) if note.startswith("--include")]:
        return mistyped[0]
    left_out = [*skipped, *log.skipped]
    rest = f" (and {len(left_out) - 1:,} more left out)" if len(left_out) > 1 else ""
    first = f"{left_out[0].name}: {left_out[0].reason}{rest}" if left_out else ""
    withheld = [channel.name for channel in log.channels if channel.name in withhold]
    if not withheld:
        return first or "it has no channels"
    labels = (
        f"({some_of(withheld, 1)}) {'is' if len(withheld) == 1 else 'are'} withheld as the labels"
    )
    if len(withheld) < len(log.channels):
        return f"{first}; the rest {labels}"
    is_selected = any(each.reason == NOT_SELECTED for each in log.skipped)
    return f"its only {'selected ' * is_selected}channel{'s' * (len(withheld) > 1)} {labels}"


def _continuous(clock: Clock, options: TimelineOptions) -> Clock:
    """The same channels without the jumps that come from how rotations are written."""
    numeric = [c for c in clock.channels if c.categories is None and not _is_defined(c, options)]
    leaping = {place: leaps for place, c in enumerate(numeric) if (leaps := leaps_of(c.values))}
    mended = without_flips([channel.values for channel in numeric], leaping)
    for place in leaping:
        if place not in mended and (angle := unwrapped(numeric[place].values)) is not None:
            mended[place] = angle
    new = {numeric[place]: replace(numeric[place], values=mended[place]) for place in mended}
    return Clock(clock.times, [new.get(channel, channel) for channel in clock.channels])


def _gap_notes(axis: Axis) -> list[str]:
    if not len(axis.gaps):
        return []
    longest = (axis.times[axis.gaps] - axis.times[axis.gaps - 1]).max() / SECOND
    size = "of" if len(axis.gaps) == 1 else "of up to"
    return [f"{counted(len(axis.gaps), 'gap')} {size} {longest:,.1f} s in the recording"]

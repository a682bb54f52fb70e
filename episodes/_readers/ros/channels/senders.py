"""Several sources on one topic: telling them apart, or saying that they are mixed.

A source is named by its frames, by a field such as `sensor_id`, or by the node that published it.
Whether such a name changes as sources take turns, or as a state does, is judged as in tables.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from episodes._arrays import Ints, Times
from episodes._phrases import some_of
from episodes._readers.alternation import interleaving_note
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.keys import CHILD_FRAME, PARENT_FRAMES, frame_pair
from episodes._readers.ros.channels.signals import Signal

if TYPE_CHECKING:  # Tables need Arrow, which is slow to import and which most bags do without.
    from episodes._readers.tables.interleaving import Interleaving
    from episodes._readers.tables.table import Column

_MAX_SENDERS = 64
_MAX_SIGNALS_JUDGED = 100
_MIN_TURNS = 4
_FRAME_FIELDS = (*map(".".join, PARENT_FRAMES), CHILD_FRAME)
_SAMPLE = 1000


class _Senders(NamedTuple):
    codes: Ints
    """For each message, an index into `names`. An empty name is that of no sender."""
    names: tuple[str, ...]
    fields: tuple[str, ...]
    """The signals that name them, and so are no channels."""
    splits: Callable[[Signal], bool]
    note: str = ""


def separate_senders(
    signals: list[Signal], times: Times, publishers: Signal | None, options: ReadOptions
) -> tuple[list[Signal], list[str]]:
    """One signal for each source where they can be told apart, and notes about the topic."""
    key = (options.key or "").lower()
    if key == "none":
        return signals, []
    whole = {each.name: each for each in signals if each.places is None}
    notes: list[str] = []
    senders = (
        _by_named_field(whole, options)
        or _by_frames(whole, times)
        or _by_field(whole, times, options, notes)
        or _by_publisher(publishers, times)
    )
    if senders:
        before, signals = signals, list(_split(signals, senders))
        notes += [senders.note] if senders.note and signals != before else []
    series = ((s.name, s.values, times if s.places is None else times[s.places]) for s in signals)
    if note := interleaving_note(series, _MAX_SIGNALS_JUDGED):
        notes.append(note)
    return signals, notes


def _split(signals: list[Signal], senders: _Senders) -> Iterator[Signal]:
    turns: dict[int, list[tuple[str, Ints, Ints]]] = {}
    for signal in signals:
        if signal.name in senders.fields:
            continue
        if signal.ages is not None or not senders.splits(signal):
            yield signal
            continue
        if id(signal.places) not in turns:
            places = np.arange(len(senders.codes)) if signal.places is None else signal.places
            codes = senders.codes[places]
            own = ((code, np.flatnonzero(codes == code)) for code in np.unique(codes).tolist())
            turns[id(signal.places)] = [(senders.names[c], at, places[at]) for c, at in own]
        for sender, index, places in turns[id(signal.places)]:
            name = f"{signal.name}[{sender}]" if sender else signal.name
            yield _with_used_categories(
                replace(signal, name=name, places=places, values=signal.values[index])
            )


def _with_used_categories(signal: Signal) -> Signal:
    if signal.categories is None:
        return signal
    used, codes = np.unique(signal.values, return_inverse=True)
    names = tuple(signal.categories[code] for code in used.tolist())
    return replace(signal, values=codes.astype(np.int32), categories=names)


def _by_named_field(whole: dict[str, Signal], options: ReadOptions) -> _Senders | None:
    fields = tuple(options.key.split(",")) if options.key else ()
    if not fields or not all(name in whole and _may_name(whole[name]) for name in fields):
        return None
    from episodes._readers.tables.key_column import Key

    sources = Key(tuple(_as_column(whole[name]) for name in fields)).sources()
    return _Senders(sources.values, sources.categories or (), fields, lambda _: True)


def _by_frames(whole: dict[str, Signal], times: Times) -> _Senders | None:
    """Sensors or links that take turns, not one that now and then changes its frame."""
    frames = [whole[name] for name in _FRAME_FIELDS if name in whole and whole[name].categories]
    if not any(map(_keeps_changing, frames)):
        return None
    codes, names = frames[0].values, frames[0].categories or ()
    if len(frames) > 1 and frames[-1].name == CHILD_FRAME:
        children = frames[-1].categories or ()
        both = codes.astype(np.int64) * len(children) + frames[-1].values
        pairs, codes = np.unique(both, return_inverse=True)
        ends = (divmod(pair, len(children)) for pair in pairs.tolist())
        names = tuple(frame_pair(names[parent], children[child]) for parent, child in ends)
    if len(names) > _MAX_SENDERS:
        return None
    distinct, merged = np.unique(names, return_inverse=True)  # With and without a leading slash.
    codes, names = merged[codes], tuple(distinct.tolist())
    changes = np.count_nonzero(np.diff(codes))
    if changes < max(_MIN_TURNS, 2 * len(names)):
        return None
    turns = _interleaving(codes, times)
    if not (changes >= len(codes) // 10 or turns.takes_turns or turns.comes_in_bursts):
        return None
    jumps = _jumps_between(codes, times)
    return _Senders(codes, names, _FRAME_FIELDS, lambda each: not each.is_keyed or jumps(each))


def _by_field(
    whole: dict[str, Signal], times: Times, options: ReadOptions, doubts: list[str]
) -> _Senders | None:
    suspects = (each for each in whole.values() if "[" not in each.name and _may_name(each))
    if options.key or not any(map(_keeps_changing, filter(_recurs, suspects))):
        return None
    from episodes._readers.tables.key_column import find_key
    from episodes._readers.tables.table import Table

    columns = [_as_column(each) for each in whole.values() if each.name not in _FRAME_FIELDS]
    table = Table("", len(times), columns=columns)
    if (key := find_key(table, times, options)) is None:
        doubts += table.notes
        return None
    if any("[" in column.name for column in key.columns):
        return None
    sources = key.sources()
    names = sources.categories or ()
    if len(names) > _MAX_SENDERS:
        return None
    note = f"{key.name} names each message's source ({some_of(names)}); if not, use --key none"
    fields = tuple(column.name for column in key.columns)
    return _Senders(sources.values, names, fields, lambda _: True, note)


def _by_publisher(publishers: Signal | None, times: Times) -> _Senders | None:
    """Only what they disagree on is split: nodes may as well share a topic for different joints."""
    if publishers is None or not _keeps_changing(publishers):
        return None
    names = publishers.categories or ()
    note = f"its publishers take turns with unlike values, and are kept apart ({some_of(names)})"
    return _Senders(publishers.values, names, (), _jumps_between(publishers.values, times), note)


def _jumps_between(codes: Ints, times: Times) -> Callable[[Signal], bool]:
    """Whether a signal continues from its sender's last message, and not from the one before."""
    judged: dict[int, Interleaving | None] = {}

    def jumps(signal: Signal) -> bool:
        if id(signal.places) not in judged:
            places = slice(None) if signal.places is None else signal.places
            is_shared = np.count_nonzero(np.diff(codes[places])) >= _MIN_TURNS
            turns = _interleaving(codes[places], times[places]) if is_shared else None
            judged[id(signal.places)] = turns
        turns = judged[id(signal.places)]
        if turns is None or signal.categories is not None:
            return False
        is_side_by_side = turns.takes_turns or turns.comes_in_bursts
        return is_side_by_side and bool(turns.jumps_between_sources(_as_column(signal)))

    return jumps


def _may_name(signal: Signal) -> bool:
    return signal.values.dtype.kind in "iu"


def _recurs(signal: Signal) -> bool:
    """Unlike a counter or a raw measurement."""
    sample = signal.values[:_SAMPLE]
    return len(np.unique(sample)) <= min(_MAX_SENDERS, len(sample) // 2)


def _keeps_changing(signal: Signal) -> bool:
    return bool(np.count_nonzero(signal.values[1:] != signal.values[:-1]) >= _MIN_TURNS)


def _interleaving(codes: Ints, times: Times) -> "Interleaving":
    from episodes._readers.tables.interleaving import Interleaving

    return Interleaving(codes, times)


def _as_column(signal: Signal) -> "Column":
    from episodes._readers.tables.table import Column

    return Column(signal.name, signal.values, signal.categories)

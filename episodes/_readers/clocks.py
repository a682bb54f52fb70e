"""Mending a log's stamps and putting them in order, with notes that say what was done.

Every reader goes through `mend_clock`, or through `order_topics` if it holds topics apart.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Bools, Ints, Times
from episodes._phrases import counted, some_of
from episodes._readers.clock_jumps import Jump, follow_on
from episodes._readers.wild_stamps import wild_stamps

NO_STAMP = np.iinfo(np.int64).min
"""Stands for the time of a record that has none."""

_ZERO = "with a zero or missing stamp left out"
_WILD = "with a stamp far from all the others left out"
_REVERSED = "stamped out of order, sorted by time"
_REPEATED = "with the same stamp as the one before"


@dataclass(frozen=True, eq=False)
class MendedClock:
    times: Times
    """Of every record in the order stored; NO_STAMP for one that is to be left out."""
    is_wild: Bools
    notes: tuple[str, ...]
    """On roll-overs and restarts. `stamp_notes` tells of the records that `order` counts."""

    def order(self, rows: Ints | slice) -> tuple[Ints | None, Counter[str]]:
        """`count_stamps` for the records of one topic."""
        index, faults = count_stamps(self.times[rows])
        wild = int(self.is_wild[rows].sum())
        faults.update({_ZERO: -wild, _WILD: wild})
        return index, +faults


def mend_clock(
    times: Times, topics: Sequence[Ints] | None = None, *, stale_first: bool = False
) -> MendedClock:
    """Leave out wild stamps, and let the clock run on where it rolls over or starts again.

    `times` are in the order stored, and are not changed. `topics` holds the rising indices of each
    source's records, where there are several. With `stale_first`, the first stamp of a topic may be
    from any time, as in a ULog, and is never taken for wild.
    """
    is_set = times != NO_STAMP
    if _zero_is_unset(times):
        is_set &= times != 0
    topics = [np.flatnonzero(is_set)] if topics is None else [own[is_set[own]] for own in topics]
    is_wild = np.zeros(len(times), dtype=bool)
    judged = [own[int(stale_first) :] for own in topics]
    is_wild[wild_stamps(times, judged)] = True
    mended = np.where(is_wild, NO_STAMP, times)
    if jumps := follow_on(mended, [own[~is_wild[own]] for own in topics]):
        # A wild stamp passes for a real one while another run of the clock covers it.
        is_wild[wild_stamps(mended, [own[~is_wild[own]] for own in judged])] = True
        mended[is_wild] = NO_STAMP
    return MendedClock(mended, is_wild, tuple(_jump_notes(jumps)))


def mend_topics(
    stamps: Mapping[str, Times], *, stale_first: bool = False
) -> tuple[MendedClock, dict[str, Ints]]:
    """`mend_clock` for topics that are held apart. Also each topic's indices into the clock."""
    ends = np.cumsum([len(own) for own in stamps.values()], dtype=np.int64)
    times = np.concatenate([np.empty(0, np.int64), *stamps.values()])
    rows: dict[str, Ints] = dict(zip(stamps, np.split(np.arange(len(times)), ends), strict=False))
    return mend_clock(times, list(rows.values()), stale_first=stale_first), rows


def order_topics(
    stamps: Mapping[str, Times], *, stale_first: bool = False
) -> tuple[dict[str, tuple[Ints, Times]], list[str]]:
    """For each topic, the records to keep in order of time and their mended times; and notes.

    A topic of which no record is kept is for the caller to name.
    """
    clock, rows = mend_topics(stamps, stale_first=stale_first)
    ordered, faults = {}, {}
    for topic, own in rows.items():
        index, faults[topic] = clock.order(own)
        kept = np.arange(len(own)) if index is None else index
        if not len(kept):
            del faults[topic]
        ordered[topic] = kept, clock.times[own[kept]]
    return ordered, [*clock.notes, *stamp_notes(faults)]


def count_stamps(times: Times) -> tuple[Ints | None, Counter[str]]:
    """The records to keep, in order of time (None for all, as they stand), and counts of faults.

    Records with a repeated stamp are kept, in the order they came.
    """
    faults: Counter[str] = Counter()
    index: Ints | None = None
    unset = (times == NO_STAMP) | (times == 0) if _zero_is_unset(times) else times == NO_STAMP
    if unset.any():
        faults[_ZERO] = int(unset.sum())
        index = np.flatnonzero(~unset)
        times = times[index]
    if (times[1:] < times[:-1]).any():
        late = times < np.maximum.accumulate(times)
        early = times > np.minimum.accumulate(times[::-1])[::-1]
        faults[_REVERSED] = int(min(late.sum(), early.sum()))
        order = np.argsort(times, kind="stable")
        index = order if index is None else index[order]
        times = times[order]
    faults[_REPEATED] = int((times[1:] == times[:-1]).sum())
    return index, +faults


def stamp_notes(faults: Mapping[str, Counter[str]]) -> list[str]:
    """One note for each kind of fault, given the counts of each topic."""
    notes = []
    for fault in (_ZERO, _WILD, _REVERSED, _REPEATED):
        topics = [topic for topic, counts in faults.items() if counts[fault]]
        total = sum(faults[topic][fault] for topic in topics)
        if total:
            where = f" ({some_of(topics)})" if any(topics) else ""
            notes.append(f"{counted(total, 'record')} {fault}{where}")
    return notes


def _jump_notes(jumps: Sequence[Jump]) -> Iterator[str]:
    for rolls_over, what in ((True, "rolls over"), (False, "starts again")):
        if shifts := [jump.shift for jump in jumps if jump.rolls_over == rolls_over]:
            added = "up to " * (len(shifts) > 1) + f"{sum(shifts) / SECOND:,.3f}"
            yield (
                f"the clock {what} {counted(len(shifts), 'time')}; records keep their order, "
                f"with {added} s added to later stamps"
            )


def _zero_is_unset(times: Times) -> bool:
    """Zero is a true time only where the other stamps run on from it, or through it."""
    if not (times == 0).any():
        return False
    others = times[(times != 0) & (times != NO_STAMP)]
    if not len(others) or others.min() < 0:
        return False
    first = int(others.min())
    if (times[np.argmax(times > 0) :] == 0).any() and np.all(others[1:] >= others[:-1]):
        return True
    span = int(others.max()) - first
    usual_step = span // max(len(others) - 1, 1)
    return first > max(1000 * usual_step, 10 * SECOND) if span else first > 10**6 * SECOND

"""Putting stamps in order, and saying what was wrong with them."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from episodes._arrays import SECOND, Ints, Times
from episodes._phrases import counted, some_of

NO_STAMP = np.iinfo(np.int64).min
"""Stands for the time of a record that has none."""

_ZERO = "with a zero or missing stamp left out"
_REVERSED = "stamped earlier than the one before, put in order"
_REPEATED = "with the same stamp as the one before"


def order_stamps(times: Times) -> tuple[Ints | None, list[str]]:
    """The records to keep, in order of time (None for all, as they stand), and notes on repairs."""
    index, faults = count_stamps(times)
    return index, stamp_notes({"": faults})


def count_stamps(times: Times) -> tuple[Ints | None, Counter[str]]:
    """As `order_stamps`, but with counts that `stamp_notes` sums over a log's topics.

    Records with a repeated stamp are kept, in the order they came.
    """
    faults: Counter[str] = Counter()
    index: Ints | None = None
    unset = (times == NO_STAMP) | (times == 0) if _zero_is_unset(times) else times == NO_STAMP
    if unset.any():
        faults[_ZERO] = int(unset.sum())
        index = np.flatnonzero(~unset)
        times = times[index]
    faults[_REVERSED] = int((times[1:] < times[:-1]).sum())
    if faults[_REVERSED]:
        order = np.argsort(times, kind="stable")
        index = order if index is None else index[order]
        times = times[order]
    faults[_REPEATED] = int((times[1:] == times[:-1]).sum())
    return index, +faults


def stamp_notes(faults: Mapping[str, Counter[str]]) -> list[str]:
    """One note for each kind of fault, given the counts of each topic."""
    notes = []
    for fault in (_ZERO, _REVERSED, _REPEATED):
        topics = [topic for topic, counts in faults.items() if counts[fault]]
        total = sum(faults[topic][fault] for topic in topics)
        if total:
            where = f" ({some_of(topics)})" if any(topics) else ""
            notes.append(f"{counted(total, 'record')} {fault}{where}")
    return notes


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

"""Telling a file of labelled intervals from a log."""

from itertools import pairwise

from episodes._readers.clock_names import Likeness, likeness, words_of
from episodes._readers.delimited.layout import Layout

_STARTS = {"start", "begin", "onset", "from"}
_ENDS = {"end", "stop", "offset", "to", "finish", "duration"}
_FILLERS = {"time", "t", "s", "ms", "sec", "seconds", "timestamp", "frame", "step", "index"}
_BORIS_EVENTS = {"behavior", "subject"}
_MOST_MEASUREMENTS = 4


def holds_intervals(layout: Layout) -> bool:
    """Columns for a start and an end, a BORIS export, or Audacity's start, end and text."""
    if not layout.names:
        return _is_audacity(layout)
    names = {" ".join(w for w in words_of(name) if w not in _FILLERS) for name in layout.names}
    if names >= _BORIS_EVENTS:
        return True
    has_clock = any(likeness(name) == Likeness.PLAIN for name in layout.names)
    few_numbers = len(layout.value_columns) <= 2 + _MOST_MEASUREMENTS
    return bool(names & _STARTS and names & _ENDS) and few_numbers and not has_clock


def _is_audacity(layout: Layout) -> bool:
    if layout.width != 3 or layout.value_columns[:2] != (0, 1):
        return False
    try:
        rows = (row[:2] for row in layout.rows if row[0] != "\\")
        spans = [[float(cell.replace(",", ".")) for cell in row] for row in rows if len(row) == 2]
    except ValueError:
        return False
    if any(end < start for start, end in spans):
        return False
    # Where the third column is numbers too, only intervals that meet set it apart from a log.
    if len(layout.value_columns) == 3:
        return len(spans) > 1 and all(one[1] == other[0] for one, other in pairwise(spans))
    apart = sum(one[1] <= other[0] for one, other in pairwise(spans))
    return 2 * apart >= len(spans) - 1

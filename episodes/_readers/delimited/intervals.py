"""Telling a file of labelled intervals from a log."""

import re
from itertools import pairwise
from pathlib import Path

from episodes._readers.clock_names import words_of
from episodes._readers.delimited.layout import Layout

_STARTS = {"start", "begin", "onset", "from"}
_ENDS = {"end", "stop", "offset", "to", "finish", "duration"}
_FILLERS = {"time", "t", "s", "ms", "sec", "seconds", "timestamp", "frame", "step", "index"}
_BORIS_EVENTS = {"behavior", "subject"}
_LABEL_FILE = re.compile(r"(^|[\W_])(labels|annotations?)($|[\W_])", re.IGNORECASE)
_MOST_MEASUREMENTS = 4


def holds_intervals(path: Path, layout: Layout) -> bool:
    """Columns for a start and an end, a BORIS export, or Audacity's start, end and text."""
    if _LABEL_FILE.search(path.stem) and len(layout.value_columns) == 1 and layout.width <= 3:
        return True  # Marks in time; only the name tells them from a list of events.
    if not layout.names:
        return _is_audacity(layout)
    names = {" ".join(w for w in words_of(name) if w not in _FILLERS) for name in layout.names}
    if names >= _BORIS_EVENTS:
        return True
    few_numbers = len(layout.value_columns) <= 2 + _MOST_MEASUREMENTS
    return bool(names & _STARTS and names & _ENDS) and few_numbers and not layout.names_a_clock


def _is_audacity(layout: Layout) -> bool:
    # A line that begins with a backslash gives the frequencies of the label before it.
    rows = [row for row in layout.rows if row[0] != "\\"]
    if not rows or any(len(row) < 3 or any(row[3:]) for row in rows):
        return False
    try:
        spans = [[float(cell.replace(",", ".")) for cell in r[:2]] for r in rows]
    except ValueError:
        return False
    if any(end < start for start, end in spans):
        return False
    # Where the third column is numbers too, only intervals that meet set it apart from a log.
    if len(layout.value_columns) == 3:
        return len(spans) > 1 and all(one[1] == other[0] for one, other in pairwise(spans))
    apart = sum(one[1] <= other[0] for one, other in pairwise(spans))
    return 2 * apart >= len(spans) - 1

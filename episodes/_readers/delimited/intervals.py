"""Telling a file of labelled intervals from a log."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from episodes._readers.clock_names import words_of
from episodes._readers.delimited.layout import Layout
from episodes._readers.interval_titles import read_titles

_BORIS_EVENTS = {"behavior", "subject"}
_LABEL_FILE = re.compile(r"(^|[\W_])(labels|annotations?)($|[\W_])", re.IGNORECASE)
_MAX_MEASUREMENTS = 4


def holds_intervals(path: Path, layout: Layout) -> bool:
    """Columns for a start and an end, a BORIS export, or Audacity's start, end and text."""
    if _LABEL_FILE.search(path.stem) and len(layout.value_columns) == 1 and layout.width <= 3:
        return True  # Marks in time; only the name tells them from a list of events.
    if not layout.names:
        return _is_audacity(layout)
    words = [words_of(name) for name in layout.names]
    if {" ".join(own) for own in words} >= _BORIS_EVENTS:
        return True
    if len(layout.value_columns) > 2 + _MAX_MEASUREMENTS or layout.names_a_clock or ("t",) in words:
        return False
    titles = read_titles(layout.names)
    roles = titles.columns if titles else {}
    if "start" not in roles:
        return False
    if "end" not in roles:
        return "duration" in roles or (
            "name" in roles and layout.value_columns == (roles["start"],)
        )
    # Titles such as `t0` and `t1`, or `first` and `last`, may be two sensors.
    spans = _spans(layout.rows, roles["start"], roles["end"])
    is_named = "name" in roles and roles["name"] not in layout.value_columns
    return is_named or spans is None or words[roles["start"]][0] == "start" or _lie_apart(spans)


def _spans(rows: Sequence[list[str]], start: int, end: int) -> list[list[float]] | None:
    try:
        return [[float(row[at].replace(",", ".")) for at in (start, end)] for row in rows]
    except (ValueError, IndexError):
        return None


def _lie_apart(spans: list[list[float]]) -> bool:
    apart = sum(one[0] <= one[1] <= other[0] for one, other in pairwise(spans))
    return 2 * apart >= len(spans) - 1


def _is_audacity(layout: Layout) -> bool:
    # A line that begins with a backslash gives the frequencies of the label before it.
    rows = [row for row in layout.rows if row[0] != "\\"]
    if not rows or any(len(row) < 3 or any(row[3:]) for row in rows):
        return False
    spans = _spans(rows, 0, 1)
    if spans is None or any(end < start for start, end in spans):
        return False
    # Where the third column is numbers too, only intervals that meet set it apart from a log.
    if len(layout.value_columns) == 3:
        return len(spans) > 1 and all(one[1] == other[0] for one, other in pairwise(spans))
    return _lie_apart(spans)

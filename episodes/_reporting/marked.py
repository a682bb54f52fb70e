"""A text with its boundaries marked."""

import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from episodes._phrases import printable
from episodes._results.run import LogResult

MARKS = "|¦‖"


def marked_text(result: LogResult, limit: int | None = None) -> str:
    """Such as `it|was|a|bright`, of the first `limit` symbols. Empty for a log that is no text.

    A text that holds the bar itself is marked with another sign.
    """
    symbols = (result.symbols or ())[:limit]
    distinct = set(symbols)
    mark = next((mark for mark in MARKS if not any(mark in s for s in distinct)), MARKS[-1])
    space = " " if _are_tokens(list(distinct)) else ""
    boundaries = result.segmentation.boundaries
    edges = [0, *boundaries[boundaries < len(symbols)].tolist(), len(symbols)]
    words = (space.join(symbols[start:stop]) for start, stop in pairwise(edges))
    ending = "…" if len(symbols) < len(result.symbols or ()) else ""
    return printable(f"{space}{mark}{space}".join(words)) + ending


def _are_tokens(symbols: Sequence[str]) -> bool:
    """A letter may carry accents or vowel signs, but seldom a second letter."""
    several = sum(
        sum(not unicodedata.category(character).startswith("M") for character in symbol) > 1
        for symbol in symbols
    )
    return several > len(symbols) / 4

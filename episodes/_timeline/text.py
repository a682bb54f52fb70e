"""A text as a timeline: one step for each letter, or for each token."""

import unicodedata
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Ints
from episodes._errors import InputError
from episodes._log import Channel, Log
from episodes._timeline import limits
from episodes._timeline.options import TimelineOptions
from episodes._timeline.timeline import Timeline, clockless_axis
from episodes._timeline.values import run_starts

_DROPPED, _SYMBOL, _MARK, _SPACE, _LINE_END = range(5)
_ZERO_WIDTH_SPACE = "\u200b"
_LONGEST_MEAN_WORD = 25


@dataclass(frozen=True, eq=False)
class _Spelling:
    symbols: Ints
    alphabet: tuple[str, ...]
    words: Ints
    lines: Ints


def text_timeline(log: Log, text: str, options: TimelineOptions) -> Timeline:
    spelling = _spell(text, options)
    if not len(spelling.symbols):
        hint = "; --keep-punctuation takes its other characters" if text.strip() else ""
        raise InputError(log.name, f"has no letters or digits{hint}")
    limits.check_steps(len(spelling.symbols), limits.MAX_STEPS, log.name, "split it")
    axis = clockless_axis(len(spelling.symbols))
    channel = Channel("text", axis.times, spelling.symbols, spelling.alphabet)
    return Timeline(log.name, axis, (channel,), spelling.lines, log.skipped, log.notes)


def word_starts(text: str, options: TimelineOptions) -> Ints:
    """The steps at which the text's own words begin; only 0 if it does not space its words."""
    spelling = _spell(text, options)
    spaced = len(spelling.symbols) <= _LONGEST_MEAN_WORD * len(spelling.words)
    return spelling.words if spaced else spelling.words[:1]


def _spell(text: str, options: TimelineOptions) -> _Spelling:
    text = unicodedata.normalize("NFC", text)
    return _tokens(text) if options.tokens else _letters(text, options)


def _tokens(text: str) -> _Spelling:
    lines = [tokens for line in text.splitlines() if (tokens := line.split())]
    numbers: dict[str, int] = {}
    symbols = [numbers.setdefault(token, len(numbers)) for line in lines for token in line]
    starts = np.cumsum([0, *map(len, lines)])[:-1]
    return _Spelling(np.array(symbols, np.int32), tuple(numbers), np.arange(len(symbols)), starts)


def _letters(text: str, options: TimelineOptions) -> _Spelling:
    """A letter and the combining marks that follow it are one symbol."""
    points = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4")
    role_of = np.zeros(int(points.max(initial=0)) + 1, dtype=np.int8)
    number_of = np.zeros(len(role_of), dtype=np.int32)
    numbers: dict[str, int] = {}

    def number(letter: str) -> int:
        return numbers.setdefault(letter if options.keep_case else _lower(letter), len(numbers))

    for character in sorted(set(text)):
        role_of[ord(character)] = role = _role(character, options.keep_punctuation)
        if role == _SYMBOL:
            number_of[ord(character)] = number(character)
    roles = role_of[points]
    places = np.flatnonzero(roles == _SYMBOL)
    symbols = number_of[points[places]]
    if _MARK in role_of:
        unmarked = np.append(np.flatnonzero(roles != _MARK), len(roles))
        ends = unmarked[np.searchsorted(unmarked, places, side="right")]
        marked = ends > places + 1
        spans = zip(places[marked].tolist(), ends[marked].tolist(), strict=True)
        symbols[marked] = [number(text[start:end]) for start, end in spans]
    words = run_starts(np.cumsum(roles >= _SPACE, dtype=np.int32)[places])
    lines = run_starts(np.cumsum(roles == _LINE_END, dtype=np.int32)[places])
    return _Spelling(symbols, tuple(numbers), words, lines)


def _lower(letter: str) -> str:
    """Case folding joins the two Greek sigmas, but would also turn ß into two letters."""
    folded = letter.casefold()
    return folded if len(folded) == len(letter) else letter.lower().replace("i\u0307", "i")


def _role(character: str, keep_punctuation: bool) -> int:
    if character.isspace() or character == _ZERO_WIDTH_SPACE:
        return _SPACE if character.splitlines() == [character] else _LINE_END
    category = unicodedata.category(character)
    if category[0] == "M":
        return _MARK
    # Letters newer than this Python's tables are unassigned, and rare ones are often private.
    if category[0] in "LN" or category in ("Cn", "Co"):
        return _SYMBOL
    return _SYMBOL if keep_punctuation and category[0] in "PS" else _DROPPED

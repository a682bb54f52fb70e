"""`episodes.separators` and its result."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import AnySource, one_log
from episodes._api.keywords import AnyPath, SeparatorsKeywords
from episodes._arrays import SECOND, Array, Ints
from episodes._errors import InputError, SettingsError
from episodes._files import atomic
from episodes._log import Log
from episodes._methods.encoding.encoder import learn_encoding
from episodes._methods.sequence.separators import learn_separators
from episodes._methods.sequence.separators.scoring import precision_and_recall
from episodes._phrases import printable
from episodes._settings.options import SEPARATORS
from episodes._settings.settings import Settings
from episodes._timeline.build import build_timeline
from episodes._timeline.values import run_starts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_SYMBOLS = 10_000
_MIN_GAIN = 0.01
"""For a log's last separator. Rare states save a few bits by chance, and are not idle ones."""
_WHITESPACE = {" ": "space", "\n": "newline", "\t": "tab"}


@dataclass(frozen=True, eq=False)
class _Sequence:
    """A text's characters, or the states that a log passes through."""

    symbols: Ints
    name: Callable[[int], str]
    edges: Array
    """Where each symbol starts, and the last one ends: offsets in a text, seconds in a log."""
    text: str | None = None
    hashed: bool = False


@dataclass(frozen=True, eq=False)
class Separators:
    """The characters that part a text's words, or the idle states that part a log's episodes.

    Each tuple has one value for each separator, in the order learned.
    """

    log: str
    separators: tuple[str, ...]
    gains: tuple[float, ...]
    """The share of the description length that each one saved."""
    precision: tuple[float, ...] | None
    recall: tuple[float, ...] | None
    """Of the separators so far, against all but letters and digits. None for a log."""
    _sequence: _Sequence = field(repr=False)
    _symbols: tuple[int, ...] = field(repr=False)

    @cached_property
    def spans(self) -> Array:
        """The start and end of each stretch between separators: offsets, or a log's seconds."""
        return self._sequence.edges[self._stretches]

    @cached_property
    def tokens(self) -> list[str]:
        """A text's words; for a log, each episode's states, numbered if of several channels."""
        text, symbols = self._sequence.text, self._sequence.symbols
        if text is not None:
            return [text[start:end] for start, end in self._stretches.tolist()]
        states = list(map(str if self._sequence.hashed else self._sequence.name, symbols.tolist()))
        return [" ".join(states[start:end]) for start, end in self._stretches.tolist()]

    def split(self, text: str) -> list[str]:
        """The words of another text."""
        if self._sequence.text is None:
            raise InputError(self.log, "is not a text, so its separators cannot split one")
        word = f"[^{re.escape(''.join(self.separators))}]+" if self.separators else "(?s).+"
        return re.findall(word, _plain_line_ends(text))

    def plot(self) -> "Figure":
        """The learning curve as a Matplotlib figure."""
        from episodes._reporting.separator_curve import draw_separator_curve

        scores: dict[str, Sequence[float]] = {}
        if self.precision and self.recall:
            scores = {"precision": self.precision, "recall": self.recall}
        return draw_separator_curve(self.log, list(map(shown, self.separators)), self.gains, scores)

    def to_dict(self) -> dict[str, Any]:
        """As `episodes separators --json` prints it."""
        lists = {
            name: getattr(self, name) for name in ("separators", "gains", "precision", "recall")
        }
        return {"log": self.log} | {k: v if v is None else list(v) for k, v in lists.items()}

    @property
    def _stretches(self) -> Ints:
        inside = ~np.isin(self._sequence.symbols, self._symbols)
        return np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2)


@documented(SEPARATORS)
def separators(
    source: AnySource, *, plot: AnyPath | None = None, **options: Unpack[SeparatorsKeywords]
) -> Separators:
    """Learn the separators of one text or log, by minimum description length.

    A text is taken with its spaces, case and punctuation. In a log each distinct state of all
    channels is a symbol, however long it lasts. `plot` names a .png, .svg or .pdf file for the
    learning curve.
    """
    settings = Settings.resolve(options, SEPARATORS)
    if plot and Path(plot).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise SettingsError(f"--plot: {plot} does not end in .png, .svg or .pdf")
    log = one_log(source, settings)
    sequence = _states(log, settings) if log.text is None else _characters(log.name, log.text)
    if (distinct := len(np.unique(sequence.symbols))) > _MAX_SYMBOLS:
        raise InputError(
            log.name,
            f"has {distinct:,} distinct states, and at most {_MAX_SYMBOLS:,} can be tried as"
            " separators; choose fewer channels with --include, or lower --levels",
        )
    learned = learn_separators(sequence.symbols)
    gains = [1 - after / before for before, after in pairwise(learned.bits)]
    while log.text is None and gains and gains[-1] < _MIN_GAIN:
        gains.pop()
    symbols = learned.symbols[: len(gains)]
    names = tuple(map(sequence.name, symbols))
    precision, recall = _scores(sequence, symbols)
    found = Separators(log.name, names, tuple(gains), precision, recall, sequence, symbols)
    if plot:
        with atomic(Path(plot)) as draft:
            found.plot().savefig(draft)
    return found


def shown(separator: str) -> str:
    """A name for a separator that can be seen."""
    return _WHITESPACE.get(separator) or printable(separator)


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _characters(name: str, text: str) -> _Sequence:
    if not text:
        raise InputError(name, "is empty")
    text = _plain_line_ends(text)
    points = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), dtype="<u4")
    return _Sequence(points, chr, np.arange(len(text) + 1), text)


def _states(log: Log, settings: Settings) -> _Sequence:
    timeline = build_timeline(log, settings.timeline)
    encoding = learn_encoding([timeline], streams="hash", levels=settings.get("levels", 4))
    [symbols] = encoding.apply(timeline).symbols
    starts = run_starts(symbols)
    edges = np.append(timeline.axis.times[starts], timeline.axis.end) / SECOND
    if len(timeline.channels) == 1:
        return _Sequence(symbols[starts], encoding.alphabets[0].describe, edges)
    return _Sequence(
        symbols[starts], lambda symbol: encoding.describe(0, symbol), edges, hashed=True
    )


def _scores(
    sequence: _Sequence, learned: Sequence[int]
) -> tuple[tuple[float, ...], tuple[float, ...]] | tuple[None, None]:
    if sequence.text is None:
        return None, None
    true = np.isin(sequence.symbols, [ord(c) for c in set(sequence.text) if not c.isalnum()])
    found = np.zeros_like(true)
    pairs = []
    for symbol in learned:
        found |= sequence.symbols == symbol
        pairs.append(precision_and_recall(found, true))
    return tuple(pair[0] for pair in pairs), tuple(pair[1] for pair in pairs)

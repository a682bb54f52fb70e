"""One channel's symbols: its strings, its states, or the levels of a measurement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._log import Channel
from episodes._methods.encoding.levels import Levels, learn_levels
from episodes._timeline.values import bridged, known_values, missing, run_starts, states_of


@dataclass(frozen=True, eq=False)
class Alphabet:
    """Exactly one of `strings`, `states` and `levels` is given.

    Their symbols come first. The next one stands for a missing value, and counts towards `size`
    only if some was `ever_missing` in learning. Values not seen in learning follow it.
    """

    channel: str
    strings: tuple[str, ...] | None = None
    states: Floats | None = None
    levels: Levels | None = None
    ever_missing: bool = False

    @property
    def missing_symbol(self) -> int:
        return sum(
            len(part) for part in (self.strings, self.states, self.levels) if part is not None
        )

    @property
    def size(self) -> int:
        return self.missing_symbol + self.ever_missing

    def fits(self, channel: Channel) -> bool:
        """Numbers can stand for strings, as in a column of codes, but not the reverse."""
        return self.strings is not None or channel.categories is None

    def symbols(self, channel: Channel) -> Ints:
        if self.strings is not None:
            channel = _as_strings(channel)
        absent = missing(channel)
        if absent.all():
            return np.full(len(absent), self.missing_symbol)
        values, absent = bridged(channel.values, absent)
        if self.levels is not None:
            symbols = self.levels.of(values)
        elif self.states is not None:
            symbols = _state_symbols(self.states, values)
        else:
            symbols = _string_symbols(self.strings or (), channel.categories or ())[values]
        symbols[absent] = self.missing_symbol
        return symbols

    def describe(self, symbol: int) -> str:
        if symbol >= self.missing_symbol:
            return "missing" if symbol == self.missing_symbol else "not seen in learning"
        if self.levels is not None:
            return self.levels.describe(symbol)
        if self.states is not None:
            return _number_text(self.states[symbol])
        return (self.strings or ())[symbol]


def learn_alphabet(channels: Sequence[Channel], levels: int) -> Alphabet:
    """From the same channel in several logs."""
    name = channels[0].name
    ever_missing = any(bridged(c.values, missing(c))[1].any() for c in channels)
    if any(channel.categories is not None for channel in channels):
        strings = [text for channel in channels for text in _strings_in(_as_strings(channel))]
        return Alphabet(name, strings=tuple(dict.fromkeys(strings)), ever_missing=ever_missing)
    series = [known_values(channel) for channel in channels]
    states = states_of(np.concatenate(series, dtype=np.float64))
    if states is not None:
        return Alphabet(name, states=states, ever_missing=ever_missing)
    return Alphabet(name, levels=learn_levels(series, levels), ever_missing=ever_missing)


def _strings_in(channel: Channel) -> list[str]:
    """In order of appearance, so that symbols do not depend on what the strings say."""
    codes = known_values(channel)
    strings = channel.categories or ()
    firsts = np.full(len(strings), len(codes))
    np.minimum.at(firsts, codes, np.arange(len(codes)))
    used = np.argsort(firsts)[: np.count_nonzero(firsts < len(codes))]
    return [strings[code] for code in used.tolist()]


def _as_strings(channel: Channel) -> Channel:
    if channel.categories is not None:
        return channel
    distinct = np.unique(known_values(channel))
    codes = np.where(missing(channel), -1, np.searchsorted(distinct, channel.values))
    return replace(channel, values=codes, categories=tuple(map(_number_text, distinct.tolist())))


def _number_text(number: float) -> str:
    return str(int(number)) if float(number).is_integer() else f"{number:.7g}"


def _string_symbols(known: Sequence[str], strings: Sequence[str]) -> Ints:
    numbers = {text: symbol for symbol, text in enumerate(known)}
    unseen = {text: None for text in strings if text not in numbers}
    numbers |= {text: symbol for symbol, text in enumerate(unseen, start=len(known) + 1)}
    return np.array([numbers[text] for text in strings], dtype=np.int64)


def _state_symbols(states: Floats, values: Array) -> Ints:
    starts = run_starts(values)
    distinct, codes = np.unique(values[starts].astype(np.float64), return_inverse=True)
    symbols = np.full(len(distinct), -1)
    # Another log may hold the same state in single precision. An exact match comes last, and wins.
    for precision in (np.float32, np.float64):
        with np.errstate(over="ignore"):
            ours, theirs = states.astype(precision), distinct.astype(precision)
        found = np.isin(theirs, ours)
        symbols[found] = np.searchsorted(ours, theirs[found])
    unseen = symbols < 0
    symbols[unseen] = len(states) + 1 + np.arange(np.count_nonzero(unseen))
    return np.repeat(symbols[codes], np.diff(starts, append=len(values)))

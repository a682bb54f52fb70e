"""From timelines to streams, in the paper's two ways: hashed, or one stream for each channel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from episodes._arrays import Ints
from episodes._log import Channel
from episodes._methods.encoding.alphabets import Alphabet, learn_alphabet
from episodes._methods.encoding.vectors import number_vectors
from episodes._methods.types import Streams
from episodes._timeline.timeline import Timeline

HASHED = "all channels"
"""The name of the one stream of a hashed encoding."""
LEVELS = 4
"""That a number is quantised into, without `--levels`."""


@dataclass(frozen=True, eq=False)
class Encoding:
    """What each symbol means, learned once so that it means the same in every log."""

    alphabets: tuple[Alphabet, ...]
    """Of the channels that are used, sorted by name."""
    unused: tuple[str, ...] = ()
    """The channels that had a single symbol in all the logs."""
    vectors: Ints | None = None
    """If hashed: a column for each symbol, with a row for each alphabet."""

    def __post_init__(self) -> None:
        if self.vectors is not None and self.vectors.shape[:-1] != (len(self.alphabets),):
            raise ValueError("hashed vectors have one row for each channel")

    def apply(self, timeline: Timeline) -> Streams:
        """Symbols come in the narrowest signed type that holds them."""
        channels = self._channels(timeline)
        if self.vectors is not None:
            hashed = _narrow(self._hashed(self.vectors, channels, len(timeline.axis)))
            return Streams(hashed[None], (HASHED,), (self.vectors.shape[1],), timeline.lines)
        rows = [
            _narrow(np.full(len(timeline.axis), alphabet.missing_symbol))
            if channel is None
            else _narrow(alphabet.symbols(channel))
            for alphabet, channel in zip(self.alphabets, channels, strict=True)
        ]
        names = tuple(alphabet.channel for alphabet in self.alphabets)
        sizes = tuple(alphabet.size for alphabet in self.alphabets)
        return Streams(np.stack(rows), names, sizes, timeline.lines)

    def unseen(self, timeline: Timeline) -> list[str]:
        """The channels with values that had no symbol in fitting, such as strings for numbers."""
        by_name = {channel.name: channel for channel in timeline.channels}
        return [
            alphabet.channel
            for alphabet in self.alphabets
            if (channel := by_name.get(alphabet.channel))
            and (not alphabet.fits(channel) or alphabet.symbols(channel).max() >= alphabet.size)
        ]

    def describe(self, stream: int, symbol: int) -> str:
        """Such as `gripper = 1` or `speed above 0.4`; for a hashed symbol, a list of these."""
        if self.vectors is None:
            return _phrase(self.alphabets[stream], symbol)
        if symbol >= self.vectors.shape[1]:
            return "not seen in learning"
        return ", ".join(map(_phrase, self.alphabets, self.vectors[:, symbol].tolist()))

    def _channels(self, timeline: Timeline) -> list[Channel | None]:
        by_name = {channel.name: channel for channel in timeline.channels}
        found = [(alphabet, by_name.get(alphabet.channel)) for alphabet in self.alphabets]
        return [
            channel if channel and alphabet.fits(channel) else None for alphabet, channel in found
        ]

    def _hashed(self, vectors: Ints, channels: Sequence[Channel | None], steps: int) -> Ints:
        """Where channels are absent, a step gets the first symbol that agrees on the others."""
        known = vectors.shape[1]
        streams = (
            np.concatenate([row, alphabet.symbols(channel)])
            for row, alphabet, channel in zip(vectors, self.alphabets, channels, strict=True)
            if channel is not None
        )
        numbers, firsts = number_vectors(streams, known + steps)
        unseen = firsts >= known
        firsts[unseen] = known + np.arange(np.count_nonzero(unseen))
        return firsts[numbers[known:]]


def learn_encoding(
    timelines: Sequence[Timeline], *, streams: Literal["hash", "channels"], levels: int = LEVELS
) -> Encoding:
    """There is always a stream: if no channel varies, the first is kept."""
    by_name: dict[str, list[Channel]] = {}
    for timeline in timelines:
        for channel in timeline.channels:
            by_name.setdefault(channel.name, []).append(channel)
    alphabets = [learn_alphabet(by_name[name], levels) for name in sorted(by_name)]
    used = [alphabet for alphabet in alphabets if alphabet.size > 1] or alphabets[:1]
    unused = tuple(sorted(by_name.keys() - {alphabet.channel for alphabet in used}))
    used = [
        replace(a, ever_missing=True) if len(by_name[a.channel]) < len(timelines) else a
        for a in used
    ]
    encoding = Encoding(tuple(used), unused)
    if streams == "channels" or len(used) == 1:
        return encoding
    symbols = np.hstack([encoding.apply(timeline).symbols for timeline in timelines])
    _, firsts = number_vectors(symbols, symbols.shape[1])
    return replace(encoding, vectors=symbols[:, firsts])


def _narrow(symbols: Ints) -> Ints:
    return symbols.astype(np.min_scalar_type(-int(symbols.max()) - 2))


def _phrase(alphabet: Alphabet, symbol: int) -> str:
    exact = alphabet.levels is None and symbol < alphabet.missing_symbol
    return f"{alphabet.channel} {'= ' if exact else ''}{alphabet.describe(symbol)}"

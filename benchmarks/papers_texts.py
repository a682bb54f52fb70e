"""The public texts, prepared as the papers did."""

import sys
from functools import cache

import numpy as np

import episodes
from benchmarks import DATA
from episodes._arrays import Ints
from episodes._methods.sequence import bootstrap, consensus, mbdp1, sequitur, voting
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.sequence.words import method as words
from episodes._methods.types import Goal, Streams

FITS = {
    "voting": voting.fit,
    "consensus": consensus.fit,
    "bootstrap": bootstrap.fit,
    "sequitur": sequitur.fit,
    "mbdp1": mbdp1.fit,
    "words": words.fit,
}


@cache
def whole_text(name: str) -> str:
    path = DATA / "text" / f"{name}.txt"
    if not path.is_file():
        sys.exit(f"{path} is missing; set EPISODES_DATA")
    return episodes.read(path, format="text").text or ""


def letters(name: str, stop: int, start: int = 0) -> str:
    """The stretch of a text, spaces and all, that holds these of its letters and digits."""
    text = whole_text(name)
    places = [place for place, character in enumerate(text) if character.isalnum()]
    return text[places[start] : places[stop - 1] + 1]


def many_letters(count: int) -> Ints:
    """The texts end to end, lower-cased and with nothing but letters and digits."""
    text = "".join(map(whole_text, ("twain", "orwell", "zarathustra", "br87"))).lower()
    points = [ord(character) for character in text if character.isalnum()][:count]
    return np.unique(points, return_inverse=True)[1]


def segment_symbols(method: str, symbols: Ints) -> Ints:
    """Learn and apply, with no reading, tables or kinds: what is timed."""
    lines = np.arange(0, len(symbols), 50)
    log = Streams(symbols[None], ("text",), (int(symbols.max()) + 1,), lines)
    return FITS[method]([log], VotingOptions(), Goal()).predict(log, Goal()).boundaries

"""Sequences to test on, and running a method on them."""

import numpy as np
from hypothesis import strategies as st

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

# Few distinct symbols, so that n-grams recur; some are large, so that keys need several integers.
sequences = st.lists(st.sampled_from([0, 1, 2, 5, 2**30]), max_size=5, min_size=1).flatmap(
    lambda alphabet: st.lists(st.sampled_from(alphabet), min_size=1, max_size=50)
)


def streams(*rows, lines=None):
    symbols = np.array([[*map(ord, row)] if isinstance(row, str) else row for row in rows])
    names = tuple(f"stream {i}" for i in range(len(rows)))
    return Streams(symbols, names, tuple(int(row.max()) + 1 for row in symbols), lines)


def run(method, log, goal=None, corpus=None, **options):
    goal = goal or Goal()
    return FITS[method](corpus or [log], VotingOptions(**options), goal).predict(log, goal)


def babble(words=400, seed=0, vocabulary=("tupiro", "golabu", "bidaku", "padoti", "mesen")):
    """Made-up words in random order: the text, where its words start, and where its lines do."""
    random = np.random.default_rng(seed)
    chosen = [vocabulary[i] for i in random.integers(len(vocabulary), size=words)]
    starts = np.cumsum([0, *map(len, chosen)])[:-1]
    lines = starts[(random.random(words) < 0.4) | (starts == 0)]
    return "".join(chosen), starts[1:], lines


def f1(found, true):
    return 2 * len(np.intersect1d(found, true)) / (len(found) + len(true))


def corpus_text(data, name, letters=None, *, as_written=False):
    """A public text without its spaces, and where they were."""
    words = (data / "text" / f"{name}.txt").read_text(encoding="latin-1").split()
    if not as_written:
        words = ["".join(filter(str.isalnum, word.lower())) for word in words]
    text = "".join(words)[:letters]
    starts = np.unique(np.cumsum([len(word) for word in words]))
    return text, starts[(starts > 0) & (starts < len(text))]

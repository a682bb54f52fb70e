"""Saying in a few words what sets each kind apart."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.quantise import Quantiser
from episodes._methods.auto.scaling import ChannelScaler

_CLAUSES = 3
_MIN_CONTRAST = 0.15
_WORDS = {
    "direction": ("falling", "steady", "rising"),
    "activity": ("slow", None, "changing fast"),
    "roughness": ("smooth", None, "jittery"),
}
_PLAINNESS = {"state": 1.0, "level": 0.9, "direction": 0.95, "activity": 0.8, "roughness": 0.7}
"""Of two clauses that say as much, the one that is easier to check against the log wins."""


@dataclass(frozen=True, eq=False)
class _Clause:
    channel: int
    text: str
    plainness: float
    truth: Floats
    """For each kind, the share of its time in which the clause holds."""


def describe(
    quantiser: Quantiser, frequencies: Floats, shares: Floats, weights: Floats | None = None
) -> list[str]:
    """Streams of high `weights` are preferred: a speed says more of a behaviour than a place."""
    if len(shares) == 1:
        return ["the only kind found"]
    appeal = np.ones(len(quantiser.channel_rows))
    if weights is not None:
        appeal = 0.6 + 0.4 * np.sqrt(weights / weights.max())
    clauses = list(_clauses(quantiser, frequencies, appeal))
    return [_describe(kind, clauses, shares) for kind in range(len(shares))]


def _describe(kind: int, clauses: list[_Clause], shares: Floats) -> str:
    """Each clause is chosen against the kinds that the clauses before it leave in doubt."""
    rivals = np.where(np.arange(len(shares)) == kind, 0, np.sqrt(shares))
    chosen: list[str] = []
    while clauses and len(chosen) < _CLAUSES:
        truth = np.array([clause.truth for clause in clauses])
        contrast = truth[:, kind] - truth @ rivals / rivals.sum()
        merit = contrast * truth[:, kind] ** 0.5 * [clause.plainness for clause in clauses]
        index = int(np.argmax(merit.round(6)))
        if chosen and contrast[index] < _MIN_CONTRAST:
            break
        best = clauses[index]
        chosen.append(best.text if best.truth[kind] > 0.6 else f"{best.text} at times")
        rivals = rivals * (best.truth + 0.02)
        clauses = [clause for clause in clauses if clause.channel != best.channel]
    return "; ".join(chosen)


def _clauses(quantiser: Quantiser, frequencies: Floats, appeal: Floats) -> Iterator[_Clause]:
    streams = np.split(frequencies, np.cumsum(quantiser.sizes)[:-1], axis=1)
    for stream, part in enumerate(streams):
        feature, row = quantiser.features[stream], int(quantiser.channel_rows[stream])
        scaler = quantiser.scalers[row]
        if feature == "level":
            plainness = _PLAINNESS["state" if scaler.size else "level"]
            ranges = (
                _states(scaler) if scaler.size else _levels(scaler, quantiser.edges[feature][row])
            )
        elif feature in _WORDS:
            plainness, ranges = _PLAINNESS[feature], _graded(_WORDS[feature], part.shape[1])
        else:
            continue
        for words, symbols in ranges:
            truth = part[:, symbols].sum(axis=1)
            yield _Clause(row, f"{scaler.name} {words}", plainness * appeal[stream], truth)


def _states(scaler: ChannelScaler) -> Iterator[tuple[str, slice]]:
    names = [f"{state:.6g}" for state in scaler.states] or scaler.categories[: scaler.size - 1]
    for symbol, name in enumerate(names):
        yield f"= {name}", slice(symbol, symbol + 1)


def _levels(scaler: ChannelScaler, edges: Floats) -> Iterator[tuple[str, slice]]:
    values = scaler.low + scaler.spread * edges[np.isfinite(edges)]
    nearest = np.diff(values).min(initial=scaler.spread)
    decimals = 1 - int(np.floor(np.log10(max(nearest, scaler.spread / 100))))
    texts = [f"{round(value, decimals) + 0.0:.12g}" for value in values.tolist()]
    for index, text in enumerate(texts):
        yield f"< {text}", slice(index + 1)
        yield f"> {text}", slice(index + 1, None)
    for index in range(1, len(texts)):
        yield f"from {texts[index - 1]} to {texts[index]}", slice(index, index + 1)


def _graded(words: tuple[str | None, ...], size: int) -> Iterator[tuple[str, slice]]:
    ranges = slice(1), slice(1, 2), slice(min(2, size - 1), None)
    return ((word, symbols) for word, symbols in zip(words, ranges, strict=True) if word)

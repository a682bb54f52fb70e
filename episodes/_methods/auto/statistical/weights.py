"""The factors of each stream's weight. Every function returns a value for each stream."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.features import Frames
from episodes._methods.auto.statistical.quantise import Quantiser
from episodes._timeline.voices import voice_shares

NO_CUTS = np.empty(0, np.int64)
_COMPARED_FRAMES = 1200
_MIN_SHARPNESS = 0.01
_BLOCK = 512
_JITTER = 0.15
"""What a stream of mere jitter is still worth."""
_COURSE_KEPT = (-0.27, -0.12)
"""The correlation of one slope's sign with the next is -1/3 for white noise."""
_ROUGHNESS_KEPT = (0.1, 0.25)
_BEND_STEPS = 4
"""Roughnesses this many steps apart share readings."""


def costs(sample: Sequence[Counts], cuts: Sequence[Ints] | None = None) -> Floats:
    """Each stream's code length over the sample, cut or uncut."""
    pairs = zip(sample, cuts or [NO_CUTS] * len(sample), strict=True)
    return np.sum([counts.total_costs(found) for counts, found in pairs], axis=0)


def misplaced_costs(sample: Sequence[Counts], cuts: Sequence[Ints]) -> Floats:
    """The same with every cut moved halfway to a neighbour: the mean of both ways."""
    ends = [counts.ends(found) for counts, found in zip(sample, cuts, strict=True)]
    early = [(each[:-2] + each[1:-1]) // 2 for each in ends]
    late = [(each[1:-1] + each[2:] + 1) // 2 for each in ends]
    return (costs(sample, early) + costs(sample, late)) / 2


def inverse_entropy(sample: Sequence[Counts], floor: float) -> Floats:
    """The inverse of each stream's entropy, so that a quiet flag is heard beside a busy sensor."""
    return 1 / (costs(sample) / sum(counts.frames for counts in sample) + floor)


def uniqueness(symbols: Sequence[Ints], power: float) -> Floats:
    """One over the number of strongly correlated streams, so that copies share a single vote."""
    joined = np.concatenate(symbols, axis=1)
    rows = joined[:, :: -(-joined.shape[1] // _COMPARED_FRAMES)].astype(np.float32)
    # Sums of products of small integers are exact, however many threads add them up.
    totals = rows.sum(axis=1, dtype=np.float64)
    variance = np.maximum(
        np.square(rows).sum(axis=1, dtype=np.float64) - totals**2 / rows.shape[1], 1e-9
    )
    copies = np.empty(len(rows))
    for start in range(0, len(rows), _BLOCK):  # All pairs at once would take quadratic memory.
        block = slice(start, start + _BLOCK)
        covariance = rows[block] @ rows.T - np.outer(totals[block], totals) / rows.shape[1]
        copies[block] = ((covariance**2 / np.outer(variance[block], variance)) ** (power / 2)).sum(
            axis=1
        )
    return 1 / np.maximum(1, copies)


def voices(logs: Sequence[Chunk], quantiser: Quantiser) -> Floats:
    """The channels that sum up one wide array share one vote."""
    by_row = zip(*(log.channels for log in logs), strict=True)
    return voice_shares([next(filter(None, channels)) for channels in by_row])[
        quantiser.channel_rows
    ]


def sharpness(sample: Sequence[Counts], cuts: Sequence[Ints], floor: float) -> Floats:
    """Relative rise in each stream's cost when the cuts are shifted by half an episode.

    It is near zero for noise and for slow drift.
    """
    misplaced = misplaced_costs(sample, cuts)
    share = (misplaced - costs(sample, cuts)) / (misplaced + floor * costs(sample) + 1e-9)
    return np.clip(share, _MIN_SHARPNESS, 1)


def steadiness(sample: Sequence[Frames], quantiser: Quantiser) -> Floats:
    """From 0 to 1, by autocorrelation: low for the slopes of noise and for constant roughness."""
    signs = np.sign(np.concatenate([frames.slopes for frames in sample], axis=1).round(9))
    course = np.interp(_lagged(signs, 1) / signs.shape[1], _COURSE_KEPT, [_JITTER, 1])

    rough = np.sqrt(np.concatenate([frames.roughness for frames in sample], axis=1).round(9))
    rough -= rough.mean(axis=1, keepdims=True)
    kept = _lagged(rough, 1 + _BEND_STEPS // quantiser.frame) / ((rough**2).sum(axis=1) + 1e-12)
    worth = {
        "level": np.ones(len(kept)),
        "roughness": np.interp(kept, _ROUGHNESS_KEPT, [_JITTER, 1]),
    }
    return np.concatenate([worth.get(name, course)[rows] for name, rows in quantiser.rows.items()])


def _lagged(rows: Floats, lag: int) -> Floats:
    return np.einsum("cf,cf->c", rows[:, lag:], rows[:, :-lag])

"""How much each stream's votes count."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._voting.regimes.counts import Counts

NO_CUTS = np.empty(0, np.int64)
_COMPARED_FRAMES = 1200
_LEAST_SHARPNESS = 0.01


def costs(sample: Sequence[Counts], cuts: Sequence[Ints] | None = None) -> Floats:
    """Each stream's code length over the sample, cut or uncut."""
    pairs = zip(sample, cuts or [NO_CUTS] * len(sample), strict=True)
    return np.sum([counts.total_costs(own) for counts, own in pairs], axis=0)


def misplaced_costs(sample: Sequence[Counts], cuts: Sequence[Ints]) -> Floats:
    """The same with every cut moved halfway to a neighbour: the mean of both ways."""
    ends = [counts.ends(own) for counts, own in zip(sample, cuts, strict=True)]
    early = [(each[:-2] + each[1:-1]) // 2 for each in ends]
    late = [(each[1:-1] + each[2:] + 1) // 2 for each in ends]
    return (costs(sample, early) + costs(sample, late)) / 2


def evenly_spaced_costs(sample: Sequence[Counts], cuts: Sequence[Ints]) -> Floats:
    """The same with as many cuts evenly spaced. One phase may fit by luck, so two are averaged."""
    total = np.zeros(len(sample[0].sizes))
    for counts, own in zip(sample, cuts, strict=True):
        for phase in (0.75, 1.25):
            even = (np.arange(len(own)) + phase) * counts.frames / (len(own) + 1)
            total += counts.total_costs(even.astype(np.int64)) / 2
    return total


def equal_say(sample: Sequence[Counts], floor: float) -> Floats:
    """The inverse of each stream's entropy, so that a quiet flag is heard beside a busy sensor."""
    return 1 / (costs(sample) / sum(counts.frames for counts in sample) + floor)


def uniqueness(symbols: Sequence[Ints], power: float) -> Floats:
    """One over the number of streams that say much the same: copies share a single vote."""
    joined = np.concatenate(symbols, axis=1)
    rows = joined[:, :: -(-joined.shape[1] // _COMPARED_FRAMES)].astype(np.float32)
    # Sums of products of small integers are exact, however many threads add them up.
    totals = rows.sum(axis=1, dtype=np.float64)
    covariance = (rows @ rows.T) - np.outer(totals, totals) / rows.shape[1]
    variance = np.maximum(np.diag(covariance), 1e-9)
    squared = covariance**2 / np.outer(variance, variance)
    return 1 / np.maximum(1, (squared ** (power / 2)).sum(axis=1))


def sharpness(sample: Sequence[Counts], cuts: Sequence[Ints], floor: float) -> Floats:
    """How much each stream minds where the cuts are. Noise and slow drift do not."""
    misplaced = misplaced_costs(sample, cuts)
    share = (misplaced - costs(sample, cuts)) / (misplaced + floor * costs(sample) + 1e-9)
    return np.clip(share, _LEAST_SHARPNESS, 1)

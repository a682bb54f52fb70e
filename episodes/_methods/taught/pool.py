"""Features pooled over all signals, which show a change whichever channels it is in.

Trees that read single channels know only the changes that they were shown. These let them find a
boundary between two behaviours that were never taught, or that another person performs.
"""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.taught.features import CHUNK, Channels, Signal

MAX_SIGNALS = 256
_SCORES = 3
_STATISTICS = 6
"""Three scores of change, then the signed change of activity and the activity either side."""
_WIDTHS = ((1 / 32, 2), (1 / 8, 4), (1 / 2, 8))
"""Each window as a share of the typical episode, and its fewest steps."""
_QUIET = 1e-3
"""Variances and summed moves below this, in units of a signal's spread, count as none."""
COLUMNS = len(_WIDTHS) * (_STATISTICS + 2 * _SCORES)


@dataclass(frozen=True)
class Pool:
    signals: tuple[Signal, ...]
    length: float
    """Steps in a typical episode."""

    def __post_init__(self) -> None:
        if not (self.signals and 1 <= self.length < 1 << 32):
            raise ValueError("the pool is impossible")

    def compute(self, channels: Channels, steps: Ints) -> Floats:
        """Shape (steps, COLUMNS), for sorted `steps`. NaN if the log has none of the signals."""
        table = np.full((len(steps), COLUMNS), np.nan, dtype=np.float32)
        if present := [signal for signal in self.signals if signal.is_in(channels)]:
            for rows in _by_chunk(steps):
                table[rows] = self._chunk(present, channels, steps[rows])
        return table

    def shares(self, channels: Channels, steps: Ints) -> dict[str, Floats]:
        """By channel, its share of the likelihood ratio at each of a few sorted steps."""
        widths = self._widths[1:2]
        scores: dict[str, Floats] = {}
        for signal in filter(lambda signal: signal.is_in(channels), self.signals):
            own = scores.setdefault(signal.channel, np.zeros(len(steps)))
            total = len(channels[signal.channel].values)
            for rows in _by_chunk(steps):
                start, stop = max(steps[rows[0]] - widths[0] - 1, 0), steps[rows[-1]] + widths[0]
                sums = np.zeros((1, _STATISTICS, len(rows)))
                values = signal.read(channels, start, min(stop, total))
                add_contrasts(values, steps[rows] - start, widths, sums)
                own[rows] += sums[0, 0]
        whole = sum(scores.values(), np.full(len(steps), 1e-12))
        return {name: own / whole for name, own in scores.items()}

    @property
    def _widths(self) -> Ints:
        return np.array([max(round(share * self.length), least) for share, least in _WIDTHS])

    def _chunk(self, signals: list[Signal], channels: Channels, steps: Ints) -> Floats:
        """Each score also comes relative to its local maximum and to its local mean."""
        from scipy.ndimage import maximum_filter1d, uniform_filter1d  # Slow to import.

        widths, total = self._widths, len(channels[signals[0].channel].values)
        stride = max(int(widths[0]) // 2, 1)
        margin = int(3 * widths[-1]) + 4 * stride
        start = max(int(steps[0]) - margin, 0) // stride * stride
        stop = min(int(steps[-1]) + margin, total)
        grid = np.arange(0, stop - start, stride)
        sums = np.zeros((len(widths), _STATISTICS, len(grid)))
        for signal in signals:
            add_contrasts(signal.read(channels, start, stop), grid, widths, sums)
        curves = []
        for width, means in zip(widths, sums / len(signals), strict=True):
            scores = means[:_SCORES]
            peak = maximum_filter1d(scores, 2 * (width // stride) + 1)
            usual = uniform_filter1d(scores, 4 * (widths[-1] // stride) + 1)
            curves += [means, scores / (peak + 1e-6), scores / (usual + 1e-6)]
        return np.vstack(curves).T[((steps - start + stride // 2) // stride).clip(0, len(grid) - 1)]


def _by_chunk(steps: Ints) -> list[Ints]:
    """The places in `steps` of those that lie in the same chunk of the log."""
    parts = np.split(np.arange(len(steps)), np.flatnonzero(np.diff(steps // CHUNK)) + 1)
    return [rows for rows in parts if len(rows)]


@kernel
def add_contrasts(values: Floats, steps: Ints, widths: Ints, sums: Floats) -> None:
    """Add to `sums` (widths, statistics, steps) how the windows before and after a step differ.

    The scores are the Gaussian log likelihood ratio for a change of mean and variance, the size
    of the shift, and the relative change of activity. A window with no known value adds nothing.
    """
    running = np.zeros((len(values) + 1, 4))
    for step in range(len(values)):
        value, known = values[step], not np.isnan(values[step])
        move = abs(value - values[max(step - 1, 0)])
        running[step + 1, 0] = running[step, 0] + known
        running[step + 1, 1] = running[step, 1] + (value if known else 0.0)
        running[step + 1, 2] = running[step, 2] + (value * value if known else 0.0)
        running[step + 1, 3] = running[step, 3] + (0.0 if np.isnan(move) else move)
    for row in range(len(widths)):
        for column in range(len(steps)):
            at, width = steps[column], widths[row]
            low, high = max(at - width, 0), min(at + width, len(values))
            before, after = running[at, 0] - running[low, 0], running[high, 0] - running[at, 0]
            if before == 0 or after == 0:
                continue
            old = (running[at, 1] - running[low, 1]) / before
            new = (running[high, 1] - running[at, 1]) / after
            old_spread = max((running[at, 2] - running[low, 2]) / before - old**2, 0.0) + _QUIET
            new_spread = max((running[high, 2] - running[at, 2]) / after - new**2, 0.0) + _QUIET
            old_moves = (running[at, 3] - running[low, 3]) / before
            new_moves = (running[high, 3] - running[at, 3]) / after
            joint = (old_spread + new_spread) / 2 + (new - old) ** 2 / 4
            stir = (new_moves - old_moves) / (new_moves + old_moves + _QUIET / width)
            sums[row, 0, column] += np.log(joint / np.sqrt(old_spread * new_spread))
            sums[row, 1, column] += abs(new - old)
            sums[row, 2, column] += abs(stir)
            sums[row, 3, column] += stir
            sums[row, 4, column] += old_moves
            sums[row, 5, column] += new_moves

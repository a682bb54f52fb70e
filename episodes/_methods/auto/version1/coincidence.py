"""The coincidence expert: it votes where many channels jump that seldom do."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats, Ints, kernel
from episodes._methods.auto.statistical.features import Frames

FULL_JUMP = 63
"""The symbol of a move that follows complete rest."""
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Coincidence:
    weights: Floats
    """Votes for each unit of each channel's jump symbol."""
    usual: float
    """The sum at an ordinary frame, which counts as no vote."""

    def votes(self, jumps: Ints) -> Floats:
        return np.einsum("c,cf->f", self.weights, jumps) - self.usual


def jump_symbols(frames: Frames, discrete: Bools, reach: int) -> Ints:
    """For each channel and frame, how far the move into it outweighs the `reach` moves before."""
    symbols = np.zeros(frames.means.shape, np.uint8)
    _mark(frames.means, discrete, reach, symbols)
    return symbols


@kernel
def _mark(means: Floats, discrete: Bools, reach: int, symbols: Ints) -> None:
    count = means.shape[1]
    travelled = np.zeros(count)
    for row in range(len(means)):
        for index in range(1, count):
            move = abs(means[row, index] - means[row, index - 1])
            travelled[index] = travelled[index - 1] + (min(move, 1.0) if discrete[row] else move)
        for index in range(1, count):
            move = travelled[index] - travelled[index - 1]
            # Near the start, the moves that follow stand in for those that were not recorded.
            first = max(0, index - reach - 1)
            total = travelled[min(first + reach + 1, count - 1)] - travelled[first]
            if move > _ROUNDING:
                symbols[row, index] = int(FULL_JUMP * (move / total) ** 2 + 0.499)

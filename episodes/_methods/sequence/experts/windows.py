"""What an expert is shown."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from episodes._arrays import Floats, Ints
from episodes._errors import SettingsError
from episodes._methods.sequence.ngrams.lookup import Distinct
from episodes._methods.sequence.ngrams.statistics import STATISTICS, Ngrams


class Windows:
    """A batch of the distinct windows of one stream, in no particular order.

    An expert answers with a score for each window (rows) and each cut in it: column k is the cut
    after k symbols, from 0 to `size`. Each row's highest score gets the vote, the last of equals.
    NaN and minus infinity are never voted for, so a row of them abstains.
    """

    def __init__(self, ngrams: Ngrams, symbols: Ints, distinct: Distinct, batch: slice) -> None:
        self._ngrams = ngrams
        self._symbols = symbols
        self._steps = distinct.steps[batch]
        self._prefixes = distinct.prefixes[:, batch]
        self._suffixes = distinct.suffixes[:, batch]

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def size(self) -> int:
        """Symbols in a window."""
        return len(self._prefixes) - 1

    @property
    def symbols(self) -> Ints:
        """The symbols of each window, one window to a row."""
        return sliding_window_view(self._symbols, self.size)[self._steps]

    def left(self, statistic: str, empty: float = np.nan) -> Floats:
        """The standardised statistic of the part before each cut; `empty` where there is none."""
        return self._scores(statistic, self._prefixes, empty).T

    def right(self, statistic: str, empty: float = np.nan) -> Floats:
        """The standardised statistic of the part after each cut; `empty` where there is none."""
        return self._scores(statistic, self._suffixes, empty)[::-1].T

    def _scores(self, statistic: str, nodes: Ints, empty: float) -> Floats:
        if statistic not in STATISTICS:
            raise SettingsError(
                f"experts: there is no statistic {statistic!r}; choose from {', '.join(STATISTICS)}"
            )
        scores = self._ngrams[statistic].standard(np.ascontiguousarray(nodes))
        scores[0] = empty
        return scores


Expert = Callable[[Windows], Floats]

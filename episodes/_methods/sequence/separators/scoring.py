"""The paper's precision and recall of a set of separators against a reference set."""

import numpy as np

from episodes._arrays import Bools


def precision_and_recall(found: Bools, true: Bools) -> tuple[float, float]:
    """Each array says of every step whether it is a separator.

    A boundary is a change between letter and separator, and a hit changes the same way in both.
    """
    found_changes, true_changes = np.diff(found.astype(np.int8)), np.diff(true.astype(np.int8))
    hits = int(np.count_nonzero((found_changes == true_changes) & (found_changes != 0)))
    return (
        hits / max(int(np.count_nonzero(found_changes)), 1),
        hits / max(int(np.count_nonzero(true_changes)), 1),
    )

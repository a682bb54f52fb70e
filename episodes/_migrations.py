"""What changed in stored models and results from each version to the next.

A stored field that is added or renamed needs a line here, or older files are refused. A line
names the class as the older version wrote it. Lines apply in order to every stored object of
that class, nested objects first.
"""

from episodes._store import Format, added

MODEL = Format(
    "model",
    # From version 1 to 2.
    [
        added("Fitted", interpret=False),
    ],
)

RESULT = Format(
    "saved result",
    # From version 1 to 2.
    [
        added("Segmentation", fine=None, coarse=None),
    ],
)
LOG_RESULT = Format("saved result of a log", *RESULT.migrations)

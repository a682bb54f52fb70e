"""LeRobot's language annotations: subtasks, plans and the like, as a channel for each style."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from episodes._arrays import Array
from episodes._readers.tables.cells import string_column
from episodes._readers.tables.table import Column

PERSISTENT = "language_persistent"
EVENTS = "language_events"

_FIELDS = {"style", "content", "timestamp"}
_ROUNDING = 1e-4
"""Seconds. Both clocks are stored in single precision."""


def is_persistent(kind: pa.DataType) -> bool:
    is_list = pa.types.is_list(kind) or pa.types.is_large_list(kind)
    is_records = is_list and pa.types.is_struct(kind.value_type)
    return is_records and {field.name for field in kind.value_type} >= _FIELDS


def persistent_columns(annotations: Any, seconds: Array) -> list[Column]:
    """Every frame lists its recording's annotations. Each holds until the next of its style."""
    if isinstance(annotations, pa.ChunkedArray):
        annotations = annotations.combine_chunks()
    entries = annotations.flatten()
    frames = np.repeat(np.arange(len(seconds)), pc.list_value_length(annotations).fill_null(0))
    starts = entries.field("timestamp").to_numpy(zero_copy_only=False)
    has_begun = starts <= seconds[frames] + _ROUNDING
    styles = string_column("style", entries.field("style"))
    columns = []
    for code, style in enumerate(styles.categories or ()):
        own = np.flatnonzero(has_begun & (styles.values == code))
        own = own[np.argsort(-starts[own], kind="stable")]
        covered, latest = np.unique(frames[own], return_index=True)
        chosen = np.full(len(seconds), -1)
        chosen[covered] = own[latest]
        texts = entries.field("content").take(pa.array(chosen, mask=chosen < 0))
        columns.append(string_column(f"{PERSISTENT}/{style}", texts))
    return columns

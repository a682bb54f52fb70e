"""Labelled intervals that were given as a table in memory."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class LabelTable:
    """Held as the CSV file that it would be, so that both are read by one set of rules."""

    text: str = field(repr=False)
    name: str = "the table of labels"

    @classmethod
    def of(cls, table: Any) -> "LabelTable":
        """From a pandas or polars frame, a pyarrow table, or a dict of columns."""
        import pandas as pd
        import pyarrow as pa

        is_plain = isinstance(table, pd.DataFrame | dict)
        frame = pd.DataFrame(table) if is_plain else pa.table(table).to_pandas()
        frame = frame.reset_index(drop=not any(frame.index.names))
        for column in frame.select_dtypes("timedelta"):
            frame[column] = frame[column].dt.total_seconds()
        return cls(frame.to_csv(index=False, lineterminator="\n"))

    def __str__(self) -> str:
        return self.name

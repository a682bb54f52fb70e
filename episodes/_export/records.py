"""All logs' episodes in one JSON or Parquet file."""

import json
from collections.abc import Iterable
from pathlib import Path

from episodes._export.selection import Chosen, Record
from episodes._files import atomic, atomic_text
from episodes._results.run import Run
from episodes._results.table import COLUMNS

_VERSION = 1
_ROW_GROUP = 50_000


def write_json(run: Run, logs: Iterable[Chosen], path: Path) -> None:
    with atomic_text(path) as file:
        kinds = json.dumps(dict(run.kinds))
        file.write(f'{{\n"version": {_VERSION},\n"kinds": {kinds},\n"episodes": [')
        for number, record in enumerate(record for log in logs for record in log.records):
            file.write((",\n" if number else "\n") + json.dumps(record))
        file.write("\n]\n}\n")


def write_parquet(run: Run, logs: Iterable[Chosen], path: Path) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    types = COLUMNS | {"start_ns": "int64", "end_ns": "int64"}
    about = json.dumps({"version": _VERSION, "kinds": dict(run.kinds)})
    schema = pa.schema(list(types.items()), metadata={"episodes": about})
    with atomic(path) as draft, draft.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
        waiting: list[Record] = []
        for log in logs:
            if len(waiting) >= _ROW_GROUP:
                writer.write_table(pa.Table.from_pylist(waiting, schema))
                waiting = []
            waiting += log.records
        writer.write_table(pa.Table.from_pylist(waiting, schema))

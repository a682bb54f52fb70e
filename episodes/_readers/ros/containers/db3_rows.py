"""The table of messages in a ROS 2 database, block by block."""

from collections.abc import Collection, Generator, Iterator, Mapping
from contextlib import suppress
from itertools import islice

import apsw
import numpy as np

from episodes._readers.ros.containers.messages import (
    BLOCK_BYTES,
    BLOCK_MESSAGES,
    Block,
    Connection,
    owners_of,
)
from episodes._readers.ros.containers.payloads import Payloads

_TOPIC = "ifnull(CAST(topic_id AS INTEGER), -1)"
_TIME = "ifnull(CAST(timestamp AS INTEGER), 0)"
_JOINED_ROWS = 2048
_MAX_JOINED_BYTES = 2**23
_FIRST_ROWID = -(2**63)


def rows(
    database: apsw.Connection, connections: Mapping[int, Connection], wanted: Collection[int]
) -> Iterator[Block]:
    """Only the topics numbered in `wanted` have payloads. An error follows the last good row."""
    chosen = f"CASE WHEN topic_id IN ({','.join(map(str, wanted))}) THEN CAST(data AS BLOB) END"
    payload = f"ifnull({chosen}, x'')"
    rest = yield from _joined(database, connections, payload)
    if rest is not None:
        where = "" if rest == _FIRST_ROWID else f" WHERE rowid >= {rest}"
        query = f"SELECT {_TOPIC}, {_TIME}, {payload} FROM messages{where}"
        yield from _one_by_one(database.execute(query), connections)


def _joined(
    database: apsw.Connection, connections: Mapping[int, Connection], payload: str
) -> Generator[Block, None, int | None]:
    """SQLite joins many small rows faster than Python can fetch them.

    Returns the rowid to go on from if that fails, as for large messages or damage.
    """
    first = _FIRST_ROWID
    query = (
        f"SELECT group_concat({_TOPIC}), group_concat({_TIME}), group_concat(length({payload})),"
        f" CAST(group_concat({payload}, '') AS BLOB) FROM messages WHERE rowid BETWEEN ? AND ?"
    )
    if database.execute("PRAGMA encoding").get != "UTF-8":  # Joining would convert the bytes.
        return first
    limit = database.limit(apsw.SQLITE_LIMIT_LENGTH, _MAX_JOINED_BYTES)
    with suppress(apsw.Error, OverflowError):
        following = "SELECT min(rowid) FROM messages WHERE rowid >= ?"
        while (start := database.execute(following, (first,)).get) is not None:
            *lists, buffer = database.execute(query, (start, start + _JOINED_ROWS - 1)).get
            if start < first or None in lists:  # The tree of rows is damaged.
                break
            numbers, times, sizes = (np.fromstring(each, np.int64, sep=",") for each in lists)
            if sizes.sum() != len(buffer or b""):
                break
            payloads = Payloads(buffer or b"", np.cumsum(sizes) - sizes, sizes)
            yield Block(*owners_of(numbers, connections), times, payloads)
            first = start + _JOINED_ROWS
        else:
            return None
    database.limit(apsw.SQLITE_LIMIT_LENGTH, limit)
    return first


def _one_by_one(cursor: apsw.Cursor, connections: Mapping[int, Connection]) -> Iterator[Block]:
    while True:
        numbers, times, payloads, room, fault = [], [], [], BLOCK_BYTES, None
        try:
            for number, time, payload in islice(cursor, BLOCK_MESSAGES):
                numbers.append(number)
                times.append(time)
                payloads.append(payload)
                room -= len(payload)
                if room < 0:
                    break
        except apsw.Error as error:
            fault = error
        if payloads:
            owners = owners_of(np.array(numbers, np.int64), connections)
            yield Block(*owners, np.array(times, np.int64), Payloads.of(payloads))
        if fault:
            raise fault
        if not payloads:
            return

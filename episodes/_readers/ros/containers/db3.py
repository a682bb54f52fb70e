"""The SQLite files of ROS 2 bags, of any version."""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

import apsw  # Fetches rows twice as fast as sqlite3.

from episodes._readers.ros.containers.db3_rows import rows
from episodes._readers.ros.containers.messages import (
    Block,
    Connection,
    DamageError,
    Survey,
)

MAGIC = b"SQLite format 3\0"

_MALFORMED = (apsw.Error, UnicodeDecodeError)
_OPEN_FLAGS = apsw.SQLITE_OPEN_URI | apsw.SQLITE_OPEN_READWRITE  # An address can narrow this.
_LARGEST_PAGE = 2**16
_COLUMNS = {
    "topics": {"id", "name", "type"},
    "messages": {"topic_id", "timestamp", "data"},
    "message_definitions": {"topic_type", "encoding", "encoded_message_definition"},
}


def journals(path: Path) -> list[Path]:
    """The files beside a database that hold changes it does not have yet."""
    beside = (path.with_name(path.name + ending) for ending in ("-wal", "-journal"))
    return [file for file in beside if file.is_file() and file.stat().st_size]


def blocks(path: Path, survey: Survey) -> Iterator[Block]:
    try:
        with _readable(path) as address, _opened(address) as database:
            connections = _connections(database)
            survey.connections.extend(connections.values())
            wanted = [number for number, each in connections.items() if survey.wanted(each)]
            yield from rows(database, connections, wanted)
    except _MALFORMED as error:
        raise DamageError(f"is cut off or damaged ({error!s:.80})") from error


def time_span(path: Path) -> tuple[int, int] | None:
    """The receive times of the first and last rows."""
    query = "SELECT CAST(timestamp AS INTEGER) FROM messages ORDER BY rowid {} LIMIT 1"
    try:
        with _opened(_read_only(path)) as database:
            if not _has_table(database, "messages"):
                return None
            first, last = (database.execute(query.format(end)).fetchone() for end in ("", "DESC"))
    except _MALFORMED:
        return None
    return (first[0] or 0, last[0] or 0) if first and last else None


def address_of(path: PurePath) -> str:
    """SQLite refuses a URI with a host, so that of a Windows share goes into the URI's path."""
    name = path.as_posix()
    return "file://" + quote(os.fsencode(name if name.startswith("/") else f"/{name}"), safe="/:")


def _read_only(path: Path) -> str:
    return f"{address_of(path.resolve())}?mode=ro&immutable=1"


@contextmanager
def _readable(path: Path) -> Iterator[str]:
    """The address of the database, or of a copy where it must be changed to be read.

    SQLite writes beside a database to apply its journal, and fills a cut-off page with zeros that
    then pass for values.
    """
    with path.open("rb") as file:
        page = int.from_bytes(file.read(18)[16:], "big")
    size, waiting = path.stat().st_size, journals(path)
    ragged = size % (page if page > 1 else _LARGEST_PAGE)
    if not waiting and not ragged:
        yield _read_only(path)
        return
    with TemporaryDirectory(prefix="episodes-") as folder:
        for each in (path, *waiting):
            shutil.copyfile(each, Path(folder, each.name))
        os.truncate(Path(folder, path.name), size - ragged)
        yield address_of(Path(folder, path.name))


@contextmanager
def _opened(address: str) -> Iterator[apsw.Connection]:
    with closing(apsw.Connection(address, _OPEN_FLAGS)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        # Without this SQLite refuses a file that is shorter than its header says.
        database.execute("PRAGMA writable_schema = ON")
        yield database


def _has_table(database: apsw.Connection, name: str) -> bool:
    """Views and computed columns do not count: reading them would run the file's own SQL."""
    query = "SELECT sql FROM sqlite_master WHERE name = ? COLLATE NOCASE"
    statements = [str(sql).upper() for (sql,) in database.execute(query, (name,))]
    if not statements or not all(sql.startswith("CREATE TABLE") for sql in statements):
        return False
    columns = database.execute(f"PRAGMA table_xinfo({name})").fetchall()
    computed = any(column[-1] for column in columns)
    return not computed and _COLUMNS[name] <= {column[1] for column in columns}


def _table(database: apsw.Connection, name: str) -> list[dict[str, Any]]:
    names = [str(column[1]) for column in database.execute(f"PRAGMA table_info({name})")]
    return [dict(zip(names, row, strict=True)) for row in database.execute(f"SELECT * FROM {name}")]


def _connections(database: apsw.Connection) -> dict[int, Connection]:
    if not (_has_table(database, "topics") and _has_table(database, "messages")):
        raise DamageError("has no tables of topics and messages")
    schemas = {}
    if _has_table(database, "message_definitions"):
        for row in _table(database, "message_definitions"):
            text = str(row["encoded_message_definition"])
            schemas[row["topic_type"]] = str(row["encoding"]), text.encode()
    return {
        row["id"]: _connection(row, schemas)
        for row in _table(database, "topics")
        if isinstance(row["id"], int)
    }


def _connection(row: dict[str, Any], schemas: dict[str, tuple[str, bytes]]) -> Connection:
    kind = str(row["type"])
    # A service's events and an action's feedback are defined under the service or action.
    defined_as = kind if kind in schemas else kind.rpartition("_")[0]
    schema_encoding, schema = schemas.get(defined_as, ("", b""))
    extras = ("offered_qos_profiles", "type_description_hash")
    details = {key: str(row[key]) for key in extras if row.get(key)} | {"defined_as": defined_as}
    encoding = str(row.get("serialization_format") or "cdr")
    return Connection(str(row["name"]), kind, encoding, schema_encoding, schema, details)

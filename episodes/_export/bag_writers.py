"""Writing raw messages to a ROS 1 bag, an MCAP file or a ROS 2 database."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any

from episodes._readers.ros.containers.messages import Connection, Message, text_of

# The layout of ROS 2 Humble, which older and newer releases open too, and the later definitions.
_DB3_TABLES = """
PRAGMA journal_mode = OFF;
CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT NOT NULL, type TEXT NOT NULL,
    serialization_format TEXT NOT NULL, offered_qos_profiles TEXT NOT NULL,
    type_description_hash TEXT NOT NULL);
CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER NOT NULL,
    timestamp INTEGER NOT NULL, data BLOB NOT NULL);
CREATE INDEX timestamp_idx ON messages (timestamp ASC);
"""
_DB3_DEFINITIONS = """
CREATE TABLE schema(schema_version INTEGER PRIMARY KEY, ros_distro TEXT NOT NULL);
INSERT INTO schema VALUES (4, '');
CREATE TABLE metadata(id INTEGER PRIMARY KEY, metadata_version INTEGER NOT NULL,
    metadata TEXT NOT NULL);
CREATE TABLE message_definitions(id INTEGER PRIMARY KEY, topic_type TEXT NOT NULL,
    encoding TEXT NOT NULL, encoded_message_definition TEXT NOT NULL,
    type_description_hash TEXT NOT NULL);
"""


def write_ros1(path: Path, messages: Iterable[Message], profile: str) -> None:
    from rosbags.rosbag1 import Writer

    with Writer(path) as writer:

        @cache
        def add(topic: str, kind: str, schema: bytes, md5: str, node: str, latching: bool) -> Any:
            package, _, name = kind.rpartition("/")
            return writer.add_connection(
                topic,
                f"{package or 'unknown'}/msg/{name or 'Unknown'}",
                msgdef=text_of(schema),
                md5sum=md5 or "*",
                callerid=node or None,
                latching=1 if latching else None,
            )

        for each, time, payload, _ in messages:
            md5, node = each.details.get("md5sum", ""), each.details.get("callerid", "")
            latching = each.details.get("latching") == "1"
            writer.write(
                add(each.topic, each.type, each.schema, md5, node, latching), time, payload
            )


def write_mcap(path: Path, messages: Iterable[Message], profile: str) -> None:
    from mcap.writer import Writer

    with path.open("wb") as file:
        writer = Writer(file)
        writer.start(profile, "episodes")
        add_schema = cache(writer.register_schema)

        @cache
        def add(each: Connection) -> int:
            schema = add_schema(each.type, each.schema_encoding, each.schema) if each.type else 0
            return writer.register_channel(each.topic, each.encoding, schema, dict(each.details))

        for connection, time, payload, sent in messages:
            sequence, published = sent or (0, time)
            writer.add_message(add(connection), time % 2**64, payload, published % 2**64, sequence)
        writer.finish()  # type: ignore[no-untyped-call]


def write_db3(path: Path, messages: Iterable[Message], profile: str) -> None:
    topics: dict[tuple[str, str], tuple[int, Connection]] = {}

    def number_of(each: Connection) -> int:
        return topics.setdefault((each.topic, each.type), (len(topics) + 1, each))[0]

    with closing(sqlite3.connect(path)) as database:
        database.executescript(_DB3_TABLES)
        rows = ((number_of(each), time, payload) for each, time, payload, _ in messages)
        database.executemany("INSERT INTO messages VALUES (NULL, ?, ?, ?)", rows)
        definitions = {}
        for number, each in topics.values():
            qos = each.details.get("offered_qos_profiles", "")
            digest = each.details.get("type_description_hash", "")
            row = (number, each.topic, each.type, each.encoding, qos, digest)
            database.execute("INSERT INTO topics VALUES (?, ?, ?, ?, ?, ?)", row)
            if each.schema_encoding:
                name = each.details.get("defined_as", each.type)
                definitions[name] = (name, each.schema_encoding, text_of(each.schema), digest)
        if definitions:
            database.executescript(_DB3_DEFINITIONS)
            insert = "INSERT INTO message_definitions VALUES (NULL, ?, ?, ?, ?)"
            database.executemany(insert, definitions.values())
        database.commit()

"""One pass over a log, sorting its messages by topic and decoding those that are wanted."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Ints, Times
from episodes._readers.limits import check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.passing_over import why_topic_is_unread
from episodes._readers.ros.channels.signals import Signal
from episodes._readers.ros.channels.topic import Batch, TopicReader
from episodes._readers.ros.containers.compression import ZSTD_MAGIC, unpacked_message
from episodes._readers.ros.containers.messages import Block, Connection, Survey, blocks_of
from episodes._readers.ros.containers.payloads import Payloads
from episodes._readers.ros.definitions.library import Library
from episodes._readers.ros.followers.follower import Follower
from episodes._readers.source import Source

BATCH_BYTES = 2**24
"""How much may wait undecoded, over all topics."""


@dataclass(frozen=True, eq=False)
class Gathered:
    topics: list[TopicReader]
    """Every topic that the log declares, by name."""
    received: Times
    owners: Ints
    """For every message in the order stored, its receive time and its index in `connections`."""
    connections: list[Connection]

    def publishers(self, numbers: Ints) -> Signal | None:
        """The node that sent each of these messages, if they are several. Only ROS 1 records it."""
        owners = self.owners[numbers]
        nodes = {
            owner: self.connections[owner].details.get("callerid", "")
            for owner in np.flatnonzero(np.bincount(owners)).tolist()
        }
        names = tuple(sorted(set(nodes.values())))
        if len(names) < 2:
            return None
        codes = np.zeros(max(nodes) + 1, np.int32)
        codes[list(nodes)] = [names.index(node) for node in nodes.values()]
        return Signal("publisher", None, codes[owners], names)


def gather(
    blocks: Iterable[Block], survey: Survey, source: Source, options: ReadOptions
) -> Gathered:
    sorter = _Sorter(source, options)
    times: list[Times] = [np.empty(0, np.int64)]
    owners: list[Ints] = [np.empty(0, np.int32)]
    for block in blocks:
        times.append(block.times)
        owners.append(sorter.sort(block))
    sorter.decode_down_to(0)
    for connection in survey.connections:
        sorter.topic_of(connection)
    topics = [topic for _, topic in sorted(sorter.topics.items())]
    gathered = Gathered(topics, np.concatenate(times), np.concatenate(owners), list(sorter.routes))
    _number_messages(gathered)
    return gathered


def _number_messages(gathered: Gathered) -> None:
    places = {topic.name: place for place, topic in enumerate(gathered.topics)}
    table = [places[connection.name] for connection in gathered.connections]
    own = np.array(table, np.min_scalar_type(len(places)))[gathered.owners]
    ends = np.cumsum(np.bincount(own, minlength=len(places)))
    numbers = np.split(np.argsort(own, kind="stable"), ends)
    for topic, each in zip(gathered.topics, numbers, strict=False):
        topic.numbers = each


class _Sorter:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        self.library = Library(options.definitions)
        self.topics: dict[str, TopicReader] = {}
        self.routes: dict[Connection, tuple[int, Batch | None]] = {}
        """Each connection's number, and where its messages wait."""
        self.messages = self.waiting = self.channels = 0

    def sort(self, block: Block) -> Ints:
        """Gives the number of each message's connection."""
        routes = [self.routes.get(each) or self._route(each) for each in block.connections]
        batches = [batch for _, batch in routes]
        # Connections that share a batch are sorted as one, so that their messages stay in order.
        first = {batch: place for place, batch in reversed(list(enumerate(batches)))}
        keys = np.array([first[batch] for batch in batches], np.min_scalar_type(len(batches)))
        order = np.argsort(keys[block.owners], kind="stable")
        ends = np.cumsum(np.bincount(keys[block.owners], minlength=len(batches))).tolist()
        rows = order + self.messages
        for batch, start, end in zip(batches, [0, *ends], ends, strict=False):
            if batch is not None and start < end:
                self._hold(batch, rows[start:end], block.payloads.take(order[start:end]))
        self.messages += len(order)
        return np.array([number for number, _ in routes], np.int32)[block.owners]

    def topic_of(self, connection: Connection) -> TopicReader:
        if connection.name not in self.topics:
            topic = TopicReader(connection, self.options, self.library, self._up_to_date)
            self.topics[connection.name] = topic
        return self.topics[connection.name]

    def decode_down_to(self, most: int) -> None:
        """The fullest topics go first: a batch costs much the same however few it holds."""
        for topic in sorted(self.topics.values(), key=TopicReader.waiting_bytes, reverse=True):
            if self.waiting <= most:
                break
            self._decode(topic)

    def _route(self, connection: Connection) -> tuple[int, Batch | None]:
        topic = self.topic_of(connection)
        if reason := why_topic_is_unread(connection, self.options):
            topic.passed_over = reason
        self.routes[connection] = len(self.routes), None if reason else topic.batch_for(connection)
        return self.routes[connection]

    def _hold(self, batch: Batch, rows: Ints, payloads: Payloads) -> None:
        if any(payloads[end].startswith(ZSTD_MAGIC) for end in (0, -1)):
            connection, first = batch.connection, 0
            unpacked = ((connection, 0, unpacked_message(connection, p), None) for p in payloads)
            for block in blocks_of(unpacked):  # What they unpack to is not known beforehand.
                self._add(batch, rows[first : first + len(block.payloads)], block.payloads)
                first += len(block.payloads)
        elif payloads.sizes.sum() > BATCH_BYTES and len(payloads) > 1:
            for half in (slice(len(rows) // 2), slice(len(rows) // 2, None)):
                self._hold(batch, rows[half], payloads.take(half))
        else:
            self._add(batch, rows, payloads)

    def _add(self, batch: Batch, rows: Ints, payloads: Payloads) -> None:
        self.waiting -= batch.size
        batch.add(rows, payloads)
        self.waiting += batch.size
        if self.waiting > BATCH_BYTES:
            self.decode_down_to(BATCH_BYTES // 3)

    def _decode(self, topic: TopicReader) -> None:
        self.waiting -= topic.waiting_bytes()
        self.channels -= len(topic.fields.series)
        topic.decode_waiting()
        self.channels += len(topic.fields.series)
        check_channels(self.channels, self.source.path)

    def _up_to_date(self, name: str) -> Follower | None:
        if name not in self.topics:
            return None
        self._decode(self.topics[name])
        return self.topics[name].follower

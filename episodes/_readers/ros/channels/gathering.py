"""One pass over a log, sorting its messages by topic and decoding those that are wanted."""

from array import array
from collections.abc import Iterable

import numpy as np

from episodes._arrays import Times
from episodes._readers.limits import check_channels
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.passing_over import why_topic_is_unread
from episodes._readers.ros.channels.topic import Batch, TopicReader
from episodes._readers.ros.containers.compression import ZSTD_MAGIC, unpacked_message
from episodes._readers.ros.containers.messages import Connection, Message, Survey
from episodes._readers.ros.definitions.library import Library
from episodes._readers.source import Source

BATCH_BYTES = 2**24
"""How much may wait undecoded, over all topics."""
_BYTES_TO_HOLD_A_MESSAGE = 80


def gather(
    messages: Iterable[Message], survey: Survey, source: Source, options: ReadOptions
) -> tuple[list[TopicReader], Times]:
    """Every topic that the log declares, by name, and the receive time of every message."""
    sorter = _Sorter(source, options)
    received = sorter.sort(messages)
    for connection in survey.connections:
        sorter.topic_of(connection)
    return [topic for _, topic in sorted(sorter.topics.items())], received


class _Sorter:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source, self.options = source, options
        self.library = Library(options.definitions)
        self.topics: dict[str, TopicReader] = {}
        self.channels = 0

    def sort(self, messages: Iterable[Message]) -> Times:
        routes: dict[Connection, tuple[array[int], Batch | None]] = {}
        received, waiting = array("q"), 0
        for number, (connection, time, payload, _) in enumerate(messages):
            try:
                numbers, batch = routes[connection]
            except KeyError:
                numbers, batch = routes[connection] = self._route(connection)
            if batch is not None:
                if payload.startswith(ZSTD_MAGIC):
                    payload = unpacked_message(connection, payload)
                batch.rows.append(number)
                batch.payloads.append(payload)
                size = len(payload) + _BYTES_TO_HOLD_A_MESSAGE
                batch.size += size
                waiting += size
            numbers.append(number)
            received.append(time)
            if waiting > BATCH_BYTES:
                waiting = self._decode_down_to(BATCH_BYTES // 3)
        self._decode_down_to(0)
        return np.frombuffer(received, np.int64)

    def topic_of(self, connection: Connection) -> TopicReader:
        if connection.name not in self.topics:
            self.topics[connection.name] = TopicReader(connection, self.options, self.library)
        return self.topics[connection.name]

    def _route(self, connection: Connection) -> "tuple[array[int], Batch | None]":
        topic = self.topic_of(connection)
        if reason := why_topic_is_unread(connection, self.options):
            topic.passed_over = reason
            return topic.numbers, None
        return topic.numbers, topic.batch_for(connection)

    def _decode_down_to(self, most: int) -> int:
        """The fullest topics go first: a batch costs much the same however few it holds."""
        sizes = {topic: topic.waiting_bytes() for topic in self.topics.values()}
        waiting = sum(sizes.values())
        for topic in sorted(sizes, key=sizes.__getitem__, reverse=True):
            if waiting <= most:
                break
            self.channels -= len(topic.fields.series)
            topic.decode_waiting()
            self.channels += len(topic.fields.series)
            check_channels(self.channels, self.source.path)
            waiting -= sizes[topic]
        return waiting

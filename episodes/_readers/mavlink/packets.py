"""The packets of a telemetry log, each after the big-endian microseconds at which it arrived."""

import re
from array import array
from dataclasses import dataclass, field

from pymavlink.dialects.v20 import ardupilotmega as dialect

from episodes._readers.records import add_gap

STAMP = 8
_V1, _V2 = 0xFE, 0xFD
_CHECKSUM, _SIGNATURE = 2, 13
_START = re.compile(rb"\x00[\x00-\x0e].{6}[\xfd\xfe]", re.DOTALL)


@dataclass
class Packets:
    """For each packet: where its stamp, its payload and its end are, and what it is."""

    starts: "array[int]" = field(default_factory=lambda: array("q"))
    payloads: "array[int]" = field(default_factory=lambda: array("q"))
    stops: "array[int]" = field(default_factory=lambda: array("q"))
    messages: "array[int]" = field(default_factory=lambda: array("q"))
    senders: "array[int]" = field(default_factory=lambda: array("q"))
    """256 times the system's number, plus the component's."""
    gaps: list[tuple[int, int]] = field(default_factory=list)


def index_packets(content: bytes) -> Packets:
    packets, at = Packets(), 0
    while at < len(content):
        if packet := _packet(content, at):
            packets.starts.append(at)
            payload, at, message, sender = packet
            packets.payloads.append(payload)
            packets.stops.append(at)
            packets.messages.append(message)
            packets.senders.append(sender)
        else:
            following = _START.search(content, at + 1)
            add_gap(packets.gaps, at, at := following.start() if following else len(content))
    return packets


def restamped(packet: bytes, microseconds: int) -> bytes:
    return microseconds.to_bytes(STAMP, "big") + packet[STAMP:]


def _packet(content: bytes, at: int) -> tuple[int, int, int, int] | None:
    """Its payload's offset, its end, its message's id and its sender; None if it is damaged."""
    start = at + STAMP
    header = content[start : start + 10]
    if len(header) < 8 or header[0] not in (_V1, _V2):
        return None
    if header[0] == _V1:
        payload, signature, sender, message = start + 6, 0, header[3:5], header[5]
    else:
        payload, signature, sender = start + 10, _SIGNATURE * (header[2] & 1), header[5:7]
        message = int.from_bytes(header[7:], "little")
    end = payload + header[1]
    stop = end + _CHECKSUM + signature
    if stop > len(content):
        return None
    if known := dialect.mavlink_map.get(message):
        checksum = dialect.x25crc(content[start + 1 : end] + bytes([known.crc_extra])).crc
        is_whole = checksum == content[end] | content[end + 1] << 8
    else:  # Its checksum depends on its definition, so only its neighbour can vouch for it.
        is_whole = content[stop : stop + 3] in (b"", content[at : at + 3])
    return (payload, stop, message, sender[0] << 8 | sender[1]) if is_whole else None

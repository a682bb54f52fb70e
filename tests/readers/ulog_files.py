"""ULog files written byte by byte, from the format's specification."""

import struct

HEADER = b"ULog\x01\x12\x35\x01" + struct.pack("<Q", 0)


def message(kind, payload):
    return struct.pack("<HB", len(payload), ord(kind)) + payload


def subscribe(number, name, instance=0):
    return message("A", struct.pack("<BH", instance, number) + name.encode())


def record(number, layout, *fields):
    return message("D", struct.pack(f"<H{layout}", number, *fields))


def gyro_log(microseconds, slow_every=10):
    """A gyro message at each stamp, whose x counts them, and now and then a battery message."""
    parts = [
        HEADER,
        message("F", b"gyro:uint64_t timestamp;float x;"),
        message("F", b"battery:uint64_t timestamp;float x;"),
        subscribe(0, "gyro"),
        subscribe(1, "battery"),
    ]
    for number, stamp in enumerate(microseconds):
        parts.append(record(0, "Qf", stamp, number))
        if number % slow_every == 0:
            parts.append(record(1, "Qf", stamp, number))
    return parts


def flight():
    """Two seconds from 100 s after boot: 20 + 20 + 2 + 1 + 1 messages."""
    parts = [
        HEADER,
        message("F", b"gyro:uint64_t timestamp;float[2] rate;"),
        message("F", b"status:uint64_t timestamp;uint8_t mode;bool armed;char[4] name;"),
        message("F", b"mission:uint64_t timestamp;uint8_t count;uint8_t[3] _padding0;"),
        message("F", b"motor:uint64_t timestamp;uint8_t count;"),
        subscribe(0, "gyro"),
        subscribe(1, "gyro", instance=1),
        subscribe(2, "status"),
        subscribe(3, "mission"),
        subscribe(4, "motor"),
        record(2, "QB?4s", 5_000_000, 1, False, b"up"),
        record(3, "QB", 900_000_000, 7),
        record(4, "QB", 0, 1),
        record(2, "QB?4s", 101_000_000, 4, True, b"down"),
    ]
    for step in range(20):
        parts += [record(n, "Qff", 100_000_000 + 100_000 * step, step, n) for n in (0, 1)]
    return b"".join(parts)

"""How much a log may hold. Each limit is far above real use; docs/formats.md lists them."""

from episodes._errors import InputError

MAX_CHANNELS = 50_000
"""Channels in one log, after --include and --exclude."""

MAX_ARRAY_LENGTH = 256
"""Longer arrays are bulk data, such as images and scans, and are skipped."""

MAX_NAMED_ARRAY_LENGTH = 4096
"""The same for an array that --include names: enough for the beams of a planar laser scanner."""

MAX_NESTING = 32
"""Levels of messages, structs or lists inside one another."""

MAX_DECOMPRESSED_BYTES = 64 * 2**30
"""A compressed file, unpacked."""

MAX_BLOCK_BYTES = 4 * 2**30
"""What is unpacked into memory in one piece: a chunk, a message, a compressed table."""

MAX_COMPRESSION_RATIO = 500
"""Unpacked to packed size of a compressed file or chunk."""

RATIO_APPLIES_FROM = 2**28
"""Unpacked bytes below which any ratio is allowed."""

MAX_VALUES = 2**32
"""Rows times selected columns in one table."""

MAX_TEXT_BYTES = 2**30
"""A text that is read as prose."""


def check_channels(count: int, source: object) -> None:
    if count > MAX_CHANNELS:
        raise InputError(
            source, f"has more than {MAX_CHANNELS:,} channels; choose some with --include"
        )

"""The variants of CDR, which a message names in its first two bytes."""

from typing import NamedTuple

HEADER_BYTES = 4
PADDING_BYTES = 3
"""A writer may round a message's size up to a multiple of four."""


class Wire(NamedTuple):
    """How values follow one another. The default is ROS 1's way."""

    order: str = "<"
    alignment: int = 1
    """A number starts at a multiple of its size, or of this if that is less."""
    sized_arrays: bool = False
    """XCDR2: an array of strings or structs follows its size in bytes."""
    sized_root: bool = False
    """XCDR2's delimited form: so does the message."""
    sized_structs: bool = False
    """And the structs within it, which may be declared otherwise than the message is."""


def _xcdr2(order: str, delimited: bool) -> tuple[Wire, ...]:
    return tuple(Wire(order, 4, True, delimited, inner) for inner in (delimited, not delimited))


WIRES: dict[bytes, tuple[Wire, ...]] = {
    b"\0\x00": (Wire(">", 8),),
    b"\0\x01": (Wire("<", 8),),
    # XTypes and RTPS number the forms of XCDR2 differently, and writers follow either.
    **dict.fromkeys((b"\0\x06", b"\0\x10"), _xcdr2(">", delimited=False)),
    **dict.fromkeys((b"\0\x07", b"\0\x11"), _xcdr2("<", delimited=False)),
    **dict.fromkeys((b"\0\x08", b"\0\x14"), _xcdr2(">", delimited=True)),
    **dict.fromkeys((b"\0\x09", b"\0\x15"), _xcdr2("<", delimited=True)),
}
"""The layouts to try for each."""

_PARAMETER_LISTS = {
    **dict.fromkeys((b"\0\x02", b"\0\x03"), "PL_CDR"),
    **dict.fromkeys((b"\0\x0a", b"\0\x0b", b"\0\x12", b"\0\x13"), "XCDR2 (PL_CDR2)"),
}


def why_unsupported(payload: bytes) -> str | None:
    """For a message that fits no definition, where its encoding is the likelier cause."""
    if name := _PARAMETER_LISTS.get(payload[:2]):
        return f"its messages are mutable types in {name}, which is not supported"
    if WIRES.get(payload[:2], (Wire(),))[0].sized_arrays:
        return "its messages are in XCDR2, and do not fit their definition as final or appendable"
    return None

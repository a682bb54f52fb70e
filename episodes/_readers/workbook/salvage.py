"""Making a readable .xlsx of what is left of one that is cut off or damaged.

It is a zip archive, whose index comes last. Its members are found by their own headers instead.
"""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator

from episodes._readers.limits import MAX_COMPRESSION_RATIO

_MEMBER = re.compile(rb"PK\x03\x04.{4}\x08\x00.{16}(?P<lengths>.{4})", re.DOTALL)
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_STRINGS, _STYLES, _BOOK = "xl/sharedStrings.xml", "xl/styles.xml", "xl/workbook.xml"
_LINKS = "xl/_rels/workbook.xml.rels"
_SHARED_CELL = re.compile(rb'<c [^>]*\bt="s"[^>]*><v>(\d+)</v></c>')
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def salvaged(content: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The mended workbook, and notes on what it lacks.

    Damage within a member shows only some way on, so only whole members and one that is cut off
    are used.
    """
    members = dict(_members(content))
    sheets = [name for name in members if _SHEET.fullmatch(name)]
    whole = {name: text for name, (text, is_whole) in members.items() if is_whole}
    strings = members.get(_STRINGS, (b"<sst>", False))[0]
    whole[_STRINGS] = _up_to(strings, b"</si>", b"<sst>") + b"</sst>"
    known = whole[_STRINGS].count(b"</si>")
    notes = ["damaged or cut off; the rows before the damage were saved"]
    for name in sheets:
        rows = _up_to(members[name][0], b"</row>", b"<worksheet><sheetData>")
        kept = _SHARED_CELL.sub(lambda cell: cell[0] if int(cell[1]) < known else b"", rows)
        whole[name] = kept + b"</sheetData></worksheet>"
        notes += ["text is lost, which may include the names of columns"] * (kept != rows)
    notes += ["cell formats are lost, so dates are numbers of days"] * (_STYLES not in whole)
    if _BOOK not in whole or _LINKS not in whole or not all(map(whole.get, _listed(whole))):
        whole |= _index_of(sheets)
    whole["_rels/.rels"] = _links({"book": ("officeDocument", _BOOK)})
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as archive:
        for name, text in whole.items():
            archive.writestr(name, text)
    return mended.getvalue(), tuple(dict.fromkeys(notes))


def _members(content: bytes) -> Iterator[tuple[str, tuple[bytes, bool]]]:
    """The name and content of each, and whether it is whole."""
    for header in _MEMBER.finditer(content):
        name_length, extra_length = struct.unpack("<HH", header["lengths"])
        name = content[header.end() : header.end() + name_length].decode(errors="replace")
        stream = zlib.decompressobj(-zlib.MAX_WBITS)
        packed = memoryview(content)[header.end() + name_length + extra_length :]
        try:
            text = stream.decompress(packed, MAX_COMPRESSION_RATIO * len(content))
        except zlib.error:
            continue
        checksum = struct.pack("<I", zlib.crc32(text))
        stated = content[header.start() + 14 : header.start() + 18] + stream.unused_data[:8]
        if not stream.eof or checksum in stated:
            yield name, (text, stream.eof)


def _up_to(text: bytes, last: bytes, otherwise: bytes) -> bytes:
    before, found, _ = text.rpartition(last)
    return before + found if found else otherwise


def _listed(whole: dict[str, bytes]) -> list[str]:
    targets = re.findall(rb'Target="[^"]*(worksheets/[^"]+)"', whole[_LINKS])
    return [f"xl/{target.decode(errors='replace')}" for target in targets]


def _index_of(sheets: list[str]) -> dict[str, bytes]:
    entries = (
        f'<sheet name="sheet {n}" sheetId="{n}" r:id="s{n}"/>' for n in range(1, len(sheets) + 1)
    )
    book = f'<workbook xmlns:r="{_OFFICE}"><sheets>{"".join(entries)}</sheets></workbook>'
    links = {f"s{n}": ("worksheet", f"/{name}") for n, name in enumerate(sheets, 1)}
    return {_BOOK: book.encode(), _LINKS: _links(links)}


def _links(targets: dict[str, tuple[str, str]]) -> bytes:
    entries = (
        f'<Relationship Id="{key}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
        for key, (kind, target) in targets.items()
    )
    return f"<Relationships>{''.join(entries)}</Relationships>".encode()

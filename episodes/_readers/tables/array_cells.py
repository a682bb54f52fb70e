"""Arrays and records that were printed into cells, as Python, NumPy and robot tools print them.

Arrow splits flat arrays. Nested ones and records are parsed in Python, each distinct cell once.
"""

import re
from collections.abc import Iterator
from itertools import accumulate

import pyarrow as pa
import pyarrow.compute as pc

from episodes._arrays import Ints
from episodes._readers.limits import MAX_NESTING
from episodes._readers.tables.numbers import MISSING_VALUE
from episodes._readers.tables.printed_messages import fields_of, is_message

_NUMBER = r"[-+]?(?:\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+|nan|inf)"
_BARE = re.compile(
    rf"{_NUMBER}(?: ?[;|] ?{_NUMBER})+[;|]?|{_NUMBER}(?:, {_NUMBER})+"
    rf"|(?![-+]?\d{{1,3}}(?: \d{{3}})+(?:\.\d+)?$){_NUMBER}(?:\s+{_NUMBER})+"
    rf"|(?![-+]?\d{{1,3}}(?:,\d{{3}})+(?:\.\d+)?$|[-+]?\d{{1,3}}(?:\.\d{{3}})*,\d+$)"
    rf"{_NUMBER}(?:,{_NUMBER})+"
)
"""Numbers without brackets, but not one number with thousands marks or a decimal comma."""
_BRACKETED = re.compile(
    r"[\[{].*[\]}]|\(.*,.*\)|\(\)"
    rf"|[(<]\s*{_NUMBER}[\s,;]+{_NUMBER}.*[)>]"
    rf"|[A-Za-z_][\w.]*(?:\[\s*{_NUMBER}[\s,;]+.*\]|\(\s*{_NUMBER}\s*,.*\)|\(.*[\[=:].*\))"
    r"|(?:np|numpy)\.\w+\(.*\)|tensor\(.*\)",
    re.DOTALL,
)
_NUMPY_SCALAR = r"\b(?:np|numpy)\.[a-z]+\d*_?\(([^()\[\]]*)\)"
_FLAT = (
    r"^(?:[\w.]+\((?:'\w', ?)?)?[\[(]\s*(?P<items>[^\[\](){}=:'\"]*?)[\s,]*[\])]"
    r"(?:(?:,\s*\w+=[^()]*)?\))?$"
)
_TOKEN = re.compile(
    r"""(?P<key>"(?:[^"\\]|\\.)*"|'[^']*'|[\w.]+)\s*(?::(?!\d\d[:.])|=)\s*"""
    r"""|(?P<open>(?:[A-Za-z_][\w.]*)?[\[({<])|(?P<close>[\])}>])|(?P<row>;)"""
    r"""|(?P<item>"(?:[^"\\]|\\.)*"|'[^']*'|[^\s,;|\[\](){}<>]+)"""
)
_KEYWORDS = {"dtype", "device", "shape", "maxlen", "grad_fn", "requires_grad"}
"""What NumPy, PyTorch and deque print after the elements."""
_ELLIPSIS = re.compile(r"[\s,]\.\.\.[\s,]")
_PROOF = re.compile(r"""[\d'",;]|true|false|nan|^\[\]$|^\(\)$""", re.IGNORECASE)
_OPENING = re.compile(r"(?:[A-Za-z_][\w.]*)?[\[({<]")
_CONTAINER = re.compile(r"[\[({<]|(?:(?:np|numpy)\.\w+|array(?:\.array)?|Array|tensor|deque)\(")
_FRACTION = re.compile(r"\d\.\d")
_MAX_STATES = 20
_SAMPLE = 200
_MIN_SHARE = 0.9

_Node = str | dict[str, "_Node"]
"""An element's text, or the members by what they add to the name: `[0]` or `.x`."""


class ShortenedError(ValueError):
    """The printer left out elements and wrote `...` for them."""


def is_array(cell: str) -> bool:
    cell = cell.strip()
    return bool(_BRACKETED.fullmatch(cell) or _BARE.fullmatch(cell)) or is_message(cell)


def holds_arrays(strings: pa.Array, *, may_be_bare: bool = True) -> bool:
    """Whether nearly all filled cells are arrays or records, and not states that look like them.

    Such states are `[IDLE]`, `[INFO] step [2]`, `1;3`, and `goto(1, 2)` beside `turn(3, 4)`.
    """
    filled = strings.filter(pc.not_equal(strings, ""))
    sample = [cell.strip() for cell in filled[:: 1 + len(filled) // _SAMPLE].to_pylist()]
    sample = [cell for cell in sample if cell.lower() not in MISSING_VALUE]
    arrays = [cell for cell in sample if is_array(cell)]
    if len(arrays) < _MIN_SHARE * len(sample) or not any(map(_PROOF.search, arrays)):
        return False
    if any(map(is_message, arrays)):
        return True
    openings = {match[0] for cell in arrays if (match := _OPENING.match(cell))}
    if not all(map(_is_one_group, arrays[:: 1 + len(arrays) // 10])):
        return False
    if openings and all(map(_CONTAINER.fullmatch, openings)):
        return True
    are_measurements = len(set(arrays)) > _MAX_STATES or any(map(_FRACTION.search, arrays))
    return are_measurements and (len(openings) == 1 if openings else may_be_bare)


def _is_one_group(cell: str) -> bool:
    """Whether the first bracket closes only at the end."""
    depths = accumulate(1 if mark in "[({" else -1 for mark in re.findall(r"[][(){}]", cell))
    return 0 not in list(depths)[:-1]


def lengths(strings: pa.Array) -> Ints:
    """Roughly how many elements each cell has."""
    return pc.count_substring_regex(strings, r"[^\s,;|\[\]()]+").fill_null(0).to_numpy()


def as_flat_lists(strings: pa.Array) -> pa.Array | None:
    """A list of strings for each cell, if all are flat arrays without quotes."""
    text = pc.utf8_trim_whitespace(pc.replace_substring_regex(strings, _NUMPY_SCALAR, r"\1"))
    items = pc.struct_field(pc.extract_regex(text, _FLAT), "items")
    is_missing = pc.is_in(pc.utf8_lower(text.fill_null("")), pa.array(MISSING_VALUE))
    if items.null_count != pc.sum(is_missing).as_py():
        return None

    def found(pattern: str) -> bool:
        return bool(pc.any(pc.match_substring_regex(items, pattern)).as_py())

    if found(_ELLIPSIS.pattern):
        raise ShortenedError
    if found(r"\|") or (found(";") and found(r"\d\s+[-\d]|\d, |\..*,")):
        return None  # Bars, or the rows of a matrix.
    separator = r"\s*;\s*" if found(";") else r"\s*,\s*" if found(",") else r"\s+"
    return pc.split_pattern_regex(pc.if_else(pc.equal(items, ""), None, items), separator)


def members(strings: pa.Array, longest: int) -> Iterator[tuple[str, pa.Array | None]]:
    """The cells of each member, with what it adds to the name; None for too long an array.

    Cells that are no arrays, such as a number among them, are the member without a name.
    """
    encoded = strings.fill_null("").dictionary_encode()
    columns: dict[str, dict[int, str] | None] = {}
    others: dict[int, str] = {}
    for number, cell in enumerate(encoded.dictionary.to_pylist()):
        if is_array(cell):
            if _ELLIPSIS.search(cell) and "'" not in cell and '"' not in cell:
                raise ShortenedError
            is_ros = is_message(cell)
            fields = fields_of(cell, longest) if is_ros else _leaves("", _parse(cell), longest)
            for suffix, text in fields:
                if text is None:
                    columns[suffix] = None
                elif (column := columns.setdefault(suffix, {})) is not None:
                    column[number] = text
        elif cell.strip().lower() not in MISSING_VALUE:
            columns[""] = others
            others[number] = cell
    bulk = tuple(f"{suffix}[" for suffix, column in columns.items() if column is None)
    for suffix, column in columns.items():
        if column is None:
            yield suffix, None
        elif not suffix.startswith(bulk):
            cells = pa.array(map(column.get, range(len(encoded.dictionary))), pa.string())
            yield suffix, cells.take(encoded.indices)


def _parse(cell: str) -> _Node:
    text = re.sub(_NUMPY_SCALAR, r"\1", cell.strip())
    text = re.sub(r"^array\('\w', ?|(?<=[ =(])array\('\w', ?", "array(", text)
    node = _group(_TOKEN.finditer(text), "", depth=0)
    return node["[0]"] if isinstance(node, dict) and list(node) == ["[0]"] else node


def _group(tokens: Iterator[re.Match[str]], opener: str, depth: int) -> _Node:
    """What stands before the closing bracket."""
    rows: list[list[_Node]] = [[]]
    named: dict[str, _Node] = {}
    key = None
    for token in tokens:
        if token["close"]:
            break
        if token["row"]:
            rows.append([])
        elif token["key"]:
            key = _unquoted(token["key"])
        else:
            is_group = token["open"] and depth < MAX_NESTING
            node = _group(tokens, token["open"], depth + 1) if is_group else _unquoted(token[0])
            if key is None:
                rows[-1].append(node)
            elif not (key in _KEYWORDS and rows[0]):
                named[f".{key}"] = node
            key = None
    rows = [row for row in rows if row]
    items = [item for row in rows for item in row]
    if len(opener) > 1 and opener.endswith("(") and len(items) == 1 and not named:
        return items[0]  # As in `array([1, 2])`.
    if 1 < len(rows) < len(items):
        items = [_numbered(row) for row in rows]
    return _numbered(items) | named


def _numbered(items: list[_Node]) -> dict[str, _Node]:
    return {f"[{position}]": item for position, item in enumerate(items)}


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] in "'\"" else text


def _leaves(suffix: str, node: _Node, longest: int) -> Iterator[tuple[str, str | None]]:
    if isinstance(node, str):
        yield suffix, node
    elif len(node) > longest:
        yield suffix, None
    else:
        for own, member in node.items():
            yield from _leaves(suffix + own, member, longest)

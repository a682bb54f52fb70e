"""ROS 1 messages as rospy prints them, which is how bagpy writes an array of them into a cell."""

import re
from collections.abc import Iterator

_OPENING = re.compile(r"\[?(?P<first>[A-Za-z_]\w*): [^\n]*\n *[A-Za-z_]\w*: ")
_FIELD = re.compile(r"(?P<indent> *)(?P<name>[A-Za-z_]\w*): *(?P<value>.*)")


def is_message(cell: str) -> bool:
    return _OPENING.match(cell) is not None


def fields_of(cell: str, longest: int) -> Iterator[tuple[str, str | None]]:
    """What each field adds to the column's name, such as `[0].position.x`, and its text.

    An array of more than `longest` elements has None for its text.
    """
    opening = _OPENING.match(cell)
    if opening and cell.startswith("["):
        for number, message in enumerate(re.split(rf", (?={opening['first']}: )", cell[1:-1])):
            yield from (
                _fields(f"[{number}]", message, longest) if number < longest else [("", None)]
            )
    else:
        yield from _fields("", cell, longest)


def _fields(prefix: str, message: str, longest: int) -> Iterator[tuple[str, str | None]]:
    """Indentation nests the fields, and a line with just a dash begins an array's next element."""
    path: list[tuple[int, str]] = []
    elements: dict[str, int] = {}
    for line in message.split("\n"):
        field = _FIELD.fullmatch(line)
        if not field and line.strip() != "-":
            continue
        indent = len(line) - len(line.lstrip())
        path = [step for step in path if step[0] < indent]
        parent = prefix + "".join(name for _, name in path)
        if field is None:
            elements[parent] = elements.get(parent, -1) + 1
            path.append((indent, f"[{elements[parent]}]"))
            if elements[parent] == longest:
                yield parent, None
        elif value := field["value"].strip():
            yield f"{parent}.{field['name']}", value.strip("\"'")
        else:
            path.append((indent, f".{field['name']}"))

"""Counts, lists and users' text in messages."""

import unicodedata
from collections.abc import Iterable, Iterator

_JOINERS = "\u200c\u200d"  # Invisible, but part of how Persian and Indic words are spelled.
_UNPRINTABLE = ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def some_of(names: Iterable[str], most: int = 3) -> str:
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def printable(text: str) -> str:
    """Spell out the characters that would steer a terminal, reorder a line or fail to encode."""
    if text.isprintable():
        return text
    return "".join(
        escaped(character)
        if unicodedata.category(character) in _UNPRINTABLE and character not in _JOINERS
        else character
        for character in text
    )


def escaped(character: str) -> str:
    return character.encode("unicode_escape").decode()


def note_lines(notes: Iterable[tuple[str, str]], most: int = 20) -> Iterator[str]:
    """From pairs of a file and a note. Files with the same note share a line."""
    files: dict[str, list[str]] = {}
    for file, note in notes:
        files.setdefault(note, []).append(file)
    for note, (first, *others) in list(files.items())[:most]:
        yield f"{first}{f' and {len(others)} more' if others else ''}: {note}"
    if len(files) > most:
        yield f"and {len(files) - most} more such lines"

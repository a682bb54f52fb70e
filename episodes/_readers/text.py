"""Prose, or any other plain text that is no table."""

from episodes._errors import InputError
from episodes._log import Log
from episodes._readers.limits import MAX_TEXT_BYTES
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source
from episodes._readers.unpacking import read_content, to_text


def read(source: Source, options: ReadOptions) -> Log:
    content, damage = read_content(source.path, MAX_TEXT_BYTES)
    text, notes = to_text(content, source.path, options.encoding)
    return text_log(text, str(source.path), (*damage, *notes))


def text_log(text: str, name: str, notes: tuple[str, ...] = ()) -> Log:
    """A text's records are its lines."""
    if not text or text.isspace():
        raise InputError(name, "is empty")
    lines = text.count("\n") + (not text.endswith("\n"))
    return Log(name, (), records=lines, format="text", notes=notes, text=text)

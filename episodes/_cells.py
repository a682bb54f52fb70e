"""Users' text in CSV cells, where a spreadsheet must not take it for a formula."""

import re
from functools import lru_cache

_FORMULA = re.compile(r"'*(?![-+]?\d+(\.\d+)?\Z)(\s*[=+\-@]|[\t\r])")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


@lru_cache(maxsize=4096)
def cell(text: str) -> str:
    """The text as a CSV field, after an apostrophe if it begins like a formula."""
    if _FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def unguarded(text: str) -> str:
    """A field's text without the apostrophe that `cell` gave it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text

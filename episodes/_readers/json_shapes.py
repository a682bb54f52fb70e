"""Telling JSON records from other JSON, such as settings, by a file's first lines."""

import json
import re
from contextlib import suppress
from typing import Any

from episodes._readers.clock_names import likeness
from episodes._readers.delimited.splitting import is_comment

_ARRAY = re.compile(r'\s*\[\s*\{\s*"')
_LINE = re.compile(r'\s*\{\s*".*\},?\s*')
_LINES_JUDGED = 8


def is_json_array(text: str) -> bool:
    return _ARRAY.match(text) is not None


def holds_records(sample: str) -> bool:
    """Lines of objects, perhaps after a comment or a line cut in two; or an array with a clock."""
    if is_json_array(sample):
        return any(map(likeness, first_record(sample)))
    lines = [line for line in sample.split("\n", 50)[:50] if line.strip() and not is_comment(line)]
    if len(lines) > 1 and _LINE.fullmatch(lines[0]) and lines[1].lstrip().startswith("{"):
        return True
    later = lines[1:_LINES_JUDGED]
    return len(later) > 2 and all(line[0] == "{" and _LINE.fullmatch(line) for line in later[:-1])


def first_record(sample: str) -> dict[str, Any]:
    """Empty if there is none."""
    start = re.search(r'(?:\A\s*\[?\s*|\n)(?=\{\s*")', sample)
    with suppress(ValueError, RecursionError):
        return dict(json.JSONDecoder().raw_decode(sample, start.end())[0]) if start else {}
    return {}

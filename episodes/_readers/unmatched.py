"""Patterns of `--include` and `--exclude` that match nothing, which are mostly typing mistakes."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from episodes._log import Log
from episodes._readers.options import ReadOptions
from episodes._readers.selection import NOT_SELECTED, lies_below, selects

_NO_MATCH = " matches no channel"
_MAX_COMPARED = 5000


def noting_unmatched(log: Log, options: ReadOptions) -> Log:
    """With a note for each such pattern, but for those that the user did not give in this call."""
    given = [("--include", each) for each in options.include]
    given += [("--exclude", each) for each in options.exclude]
    if not given or log.text is not None:
        return log
    named = [name for channel in log.channels for name in (channel.name, channel.topic) if name]
    named += [topic.name for topic in log.topics] + [each.name for each in log.skipped]
    names = list(dict.fromkeys(named))
    unread = [each.name for each in log.skipped if each.reason == NOT_SELECTED]
    notes = [
        f"{flag} {pattern}{_NO_MATCH}; {_hint(flag, pattern, names)}"
        for flag, pattern in given
        if pattern not in options.inherited and not any(selects(name, [pattern]) for name in names)
        if flag == "--include" or not any(lies_below(pattern, name) for name in unread)
    ]
    return replace(log, notes=tuple(dict.fromkeys((*log.notes, *notes))))


def unmatched(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if note.startswith("--") and _NO_MATCH in note]


def notes_of_run(notes: Mapping[str, Sequence[str]], logs: int) -> dict[str, tuple[str, ...]]:
    """Each log's notes, but for those on a pattern that matches in another of the logs.

    Of the run's `logs`, those without notes need not be listed.
    """
    each = [{note.partition(_NO_MATCH)[0] for note in unmatched(own)} for own in notes.values()]
    nowhere = set.intersection(*each) if 0 < logs == len(each) else set()
    kept = {
        log: tuple(n for n in own if not unmatched([n]) or n.partition(_NO_MATCH)[0] in nowhere)
        for log, own in notes.items()
    }
    return {log: own for log, own in kept.items() if own}


def _hint(flag: str, pattern: str, names: list[str]) -> str:
    parts = pattern.replace(",", " ").replace(";", " ").split()
    if len(parts) > 1 and any(selects(name, parts) for name in names):
        return f"repeat {flag} for each name"
    return did_you_mean(pattern, names) or "`episodes inspect` lists the names"


def did_you_mean(name: str, known: Sequence[str]) -> str:
    """Empty if nothing is like it."""
    wanted = name.strip("/*").casefold()
    alike = [each for each in known if f"/{each}".casefold().endswith((f"/{wanted}", f".{wanted}"))]
    close = alike[:3] or difflib.get_close_matches(name, known[:_MAX_COMPARED], cutoff=0.75)
    return f"did you mean {' or '.join(close)}?" if close else ""

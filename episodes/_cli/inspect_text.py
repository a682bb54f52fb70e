"""What `episodes inspect` prints for reading: a screen or two, unless asked for all."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from episodes._cli.tables import aligned
from episodes._phrases import counted

if TYPE_CHECKING:
    from episodes import Inspection

Row = tuple[str, ...]

_SCREEN = 50
"""Lines. A log that fits is listed in full, and logs that fit twice as many are all listed."""
_MAX_ROWS = {"topics": 12, "channels": 24, "reasons": 12, "labels": 4, "notes": 6, "logs": 20}
_NAMES_WIDTH = 64
_INDEX = re.compile(r"\[\d+\]|(?<=\D)\d+$")
_HINT = "--all lists everything; --include brings back what is left out."


def inspection_lines(logs: Sequence["Inspection"], *, in_full: bool) -> list[str]:
    lines: list[str] = []
    is_cut = False
    for log in logs:
        own = list(_lines(log, in_full=True))
        if len(own) > _SCREEN and not in_full:
            own, is_cut = list(_lines(log, in_full=False)), True
        if lines and len(lines) + len(own) > 2 * _SCREEN and not in_full:
            return [*inspection_lines(logs[:1], in_full=False), "", *_log_table(logs)]
        lines += ["", *own] if lines else own
    return [*lines, _HINT] if is_cut else lines


def _log_table(logs: Sequence["Inspection"]) -> Iterator[str]:
    """Logs with notes come first, so that damage is not hidden among the rest."""
    rows = [
        (
            log["log"],
            log["format"],
            counted(log["records"], "record"),
            _span(log).partition(", ")[0],
            counted(len(log["channels"]), "channel"),
            *(log["notes"] or [""])[:1],
        )
        for log in sorted(logs, key=lambda log: not log["notes"])
    ]
    yield from _section("All logs", rows, len(rows), _MAX_ROWS["logs"])
    yield "Name one log to see it like the first, or give --all."


def _lines(log: "Inspection", *, in_full: bool) -> Iterator[str]:
    def most(section: str) -> int | None:
        return None if in_full else _MAX_ROWS[section]

    yield log["log"]
    yield from aligned(_overview(log))
    channels = _channels(log, fold=not in_full)
    used = sum(not channel["used_as"] for channel in log["channels"]) + len(log["derived"])
    skipped = [(each["name"], each["reason"]) for each in log["skipped"]]
    labels, notes = [(name,) for name in log["likely_labels"]], [(x,) for x in log["notes"]]
    yield from _section("Topics", _topics(log, in_full), len(log["topics"]), most("topics"))
    yield from _section("Channels", channels, used, most("channels"))
    left_out = skipped if in_full else _by_reason(log)
    yield from _section("Left out", left_out, len(skipped), most("reasons"))
    yield from _section("Likely labels, for --labels", labels, len(labels), most("labels"))
    yield from _section("Notes", notes, len(notes), most("notes"))


def _section(title: str, rows: Sequence[Row], count: int, most: int | None) -> Iterator[str]:
    if not rows:
        return
    yield f"{title} ({count:,})"
    shown = rows if most is None or len(rows) <= most + 1 else rows[:most]
    yield from aligned(shown)
    if len(shown) < len(rows):
        yield f"  and {len(rows) - len(shown):,} more"


def _overview(log: "Inspection") -> list[Row]:
    rows = {
        "format": log["format"],
        "records": f"{log['records']:,}",
        "clock": log["clock"] or "none",
        "span": _span(log),
        "steps": f"{log['steps']:,}" if log["steps"] else "",
        "gaps": f"{log['gaps']:,}" if log["gaps"] else "",
    }
    return [row for row in rows.items() if row[1]]


def _span(log: "Inspection") -> str:
    start, end = log["start"], log["end"]
    if not log["clock"] or start is None or end is None:
        return ""
    return f"{end - start:,.3f} s, from {start:.3f} to {end:.3f}"


def _topics(log: "Inspection", in_full: bool) -> list[Row]:
    """Where the list may be cut, the topics that are used come first."""
    used = _beginnings(channel["name"] for channel in log["channels"])
    topics = sorted(log["topics"], key=lambda topic: not in_full and topic["name"] not in used)
    return [
        (
            t["name"],
            "" if t["type"] == t["name"] else t["type"],
            f"{t['records']:,}",
            _hertz(t["rate"]),
        )
        for t in topics
    ]


def _channels(log: "Inspection", *, fold: bool) -> list[Row]:
    """What methods see: the short name, unit and rate, and what it is in the log."""
    sources: dict[str, list[str]] = defaultdict(list)
    for channel in log["channels"]:
        for name in channel["used_as"]:
            sources[name].append(channel["name"])
    rows: list[Row] = [
        (
            d["short_name"],
            d["unit"],
            "float",
            _hertz(d["rate"]),
            f"from {_glob(sources[d['name']])}",
        )
        for d in log["derived"]
    ]
    plain = [channel for channel in log["channels"] if not channel["used_as"]]
    sizes = Counter(_INDEX.sub("*", channel["name"]) for channel in plain)
    fold = fold and len(plain) + len(rows) > _MAX_ROWS["channels"]
    recorded: dict[str, Row] = {}
    for c in plain:
        short, name, array = c["short_name"], c["name"], _INDEX.sub("*", c["name"])
        if fold and sizes[array] > 3 and _INDEX.search(short):
            short, name = f"{_starred(short)} ({sizes[array]})", _starred(name)
        full = "" if c["short_name"] == c["name"] else name
        recorded.setdefault(name, (short, c["unit"], c["type"], _hertz(c["rate"]), full))
    return [*rows, *recorded.values()]


def _by_reason(log: "Inspection") -> list[Row]:
    """A line for each reason, in which whole topics and arrays are one name each."""
    names: dict[str, list[str]] = defaultdict(list)
    for each in log["skipped"]:
        names[each["reason"]].append(each["name"])
    used = _beginnings(channel["name"] for channel in log["channels"])
    unused = {topic["name"] for topic in log["topics"]} - used
    topics = {reason: _beginnings(own) & unused for reason, own in names.items()}
    reasons = Counter(topic for own in topics.values() for topic in own)
    whole = {topic for topic, count in reasons.items() if count == 1}
    rows: list[Row] = []
    for reason, own in sorted(names.items(), key=lambda item: -len(item[1])):
        arrays = Counter(map(_starred, own))
        folded = dict.fromkeys(
            max(_beginnings([name]) & whole, key=len, default="")
            or (_starred(name) if arrays[_starred(name)] > 1 else name)
            for name in own
        )
        rows.append((f"{reason} ({len(own):,}): {_first_few(list(folded))}",))
    return rows


def _beginnings(names: Iterable[str]) -> set[str]:
    """The topics that channels of these names may belong to."""
    return {name[: end.start()] for name in names for end in re.finditer(r"[/.\[]|$", name)}


def _starred(name: str) -> str:
    return _INDEX.sub(lambda index: "[*]" if "[" in index[0] else "*", name)


def _glob(names: Sequence[str]) -> str:
    """One pattern for the channels of a vector or an array."""
    if len(arrays := set(map(_starred, names))) == 1:
        return names[0] if len(names) == 1 else arrays.pop()
    parts = {re.sub(r"(?<=[./])[xyzw](?=$|\[)", "*", name) for name in names}
    return parts.pop() if len(parts) == 1 else ", ".join(names)


def _first_few(names: Sequence[str]) -> str:
    count = 1
    while count < len(names) and len(", ".join(names[: count + 1])) <= _NAMES_WIDTH:
        count += 1
    return ", ".join(names[:count]) + (", ..." if count < len(names) else "")


def _hertz(rate: float | None) -> str:
    return "" if rate is None else f"{rate:g} Hz"

"""Which logs are the files of one run: joining them for `--join`, or else suggesting it."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path, PurePosixPath

from episodes._arrays import SECOND
from episodes._files import in_natural_order
from episodes._phrases import some_of
from episodes._readers.clock_names import WALL_CLOCK
from episodes._readers.delimited.grouping import shared_start
from episodes._readers.joining.outlines import Outline, outline
from episodes._readers.options import ReadOptions
from episodes._readers.ros.containers import splits
from episodes._readers.source import JOINED, MIXED, Source

_TABLES = ("csv", "jsonl", "parquet", "csv-topics")
_BAGS = ("ros1", "ros2", "mcap")
_FOLDERS_JUDGED = 20
_FILES_JUDGED = 6
_MIN_TIME_SHARED = 0.5
_MAX_GAP = 0.05
"""Between two pieces of a table, as a share of the shorter one's span."""

_Span = tuple[float, float]


def joined(sources: Sequence[Source], options: ReadOptions) -> list[Source]:
    """Each recording's bags become one log, with the tables of its time.

    So do the other tables of each folder.
    """
    made = _merged(sources, _BAGS)
    beside = dict(_tables_beside_bags(made, options))
    used = {table for tables in beside.values() for table in tables}
    made = [_mixed(each, beside[each]) if each in beside else each for each in made]
    made = _merged([each for each in made if each not in used], (JOINED,))
    return sorted(made, key=lambda source: source.name)


def _merged(sources: Sequence[Source], kinds: Sequence[str]) -> list[Source]:
    made: list[Source] = []
    used: set[Source] = set()
    for (folder, kind), members in _by_folder(sources).items():
        if kind in kinds:
            used.update(members)
            made += [_of_tables(folder, members)] if kind == JOINED else _of_bags(members)
    return [*made, *(source for source in sources if source not in used)]


def seem_joinable(sources: Sequence[Source], options: ReadOptions) -> str | None:
    """Advice, if some files look like one run. Only a few of a fleet are looked at."""
    for (_, kind), members in islice(_by_folder(sources).items(), _FOLDERS_JUDGED):
        judged = [member for member in members[:_FILES_JUDGED] if member.format != "csv-topics"]
        what = _table_run(judged, options) if kind == JOINED else _bag_run(judged)
        if what:
            names = some_of(member.name for member in members)
            return f"{names} look like {what}; --join reads them as one log"
    for bag, tables in _tables_beside_bags(sources[: _FOLDERS_JUDGED * _FILES_JUDGED], options):
        # Simulated times overlap by chance, and a table of the bag's name is likely its export.
        is_dated = (_bag_span(bag) or (0, 0))[0] > WALL_CLOCK[0]
        if is_dated and all(table.path.stem != bag.path.stem for table in tables):
            names = some_of(each.name for each in (bag, *tables))
            return f"{names} look like the sensors of one run; --join reads them as one log"
    return None


def _by_folder(sources: Sequence[Source]) -> dict[tuple[Path, str], list[Source]]:
    """Two or more logs of a kind. Runs that were already told apart by time stay apart."""
    groups: dict[tuple[Path, str], dict[Path, Source]] = {}
    for source in sources:
        path = _place(source)
        if source.format in _TABLES and not source.name.endswith("*"):
            groups.setdefault((_folder(source), JOINED), {})[path] = source
        elif source.format in _BAGS and source.path in source.files:
            groups.setdefault((path.parent, source.format), {})[path] = source
    return {
        key: [own[path] for path in in_natural_order(own)]
        for key, own in groups.items()
        if len(own) > 1
    }


def _place(source: Source) -> Path:
    return Path(os.path.abspath(source.path))  # noqa: PTH100 (links are not followed)


def _folder(source: Source) -> Path:
    return _place(source) if source.format == "csv-topics" else _place(source).parent


def _tables_beside_bags(
    sources: Sequence[Source], options: ReadOptions
) -> Iterator[tuple[Source, list[Source]]]:
    """Bags, each with the tables in its folder that cover its time and no other bag's."""
    folders: dict[Path, list[Source]] = {}
    for source in sources:
        folders.setdefault(_folder(source), []).append(source)
    for members in folders.values():
        tables = [each for each in members if each.format in _TABLES]
        bags = {each: _bag_span(each) for each in members if tables and each.format in _BAGS}
        found: dict[Source, list[Source]] = {}
        for table in tables if bags else ():
            own = outline(table, options)
            covered = [bag for bag, span in bags.items() if own and _coincide(own.span, span)]
            if len(covered) == 1:
                found.setdefault(covered[0], []).append(table)
        yield from found.items()


def _bag_span(bag: Source) -> _Span | None:
    ends = [time / SECOND for file in bag.files for time in splits.time_span(file) or ()]
    return (min(ends), max(ends)) if ends else None


def _coincide(one: _Span | None, other: _Span | None) -> bool:
    """Whether most of the shorter lies within the longer."""
    if one is None or other is None:
        return False
    shared = min(one[1], other[1]) - max(one[0], other[0])
    return shared > _MIN_TIME_SHARED * min(one[1] - one[0], other[1] - other[0])


def _mixed(bag: Source, tables: Sequence[Source]) -> Source:
    files = in_natural_order(file for table in tables for file in table.files)
    return replace(bag, format=MIXED, files=(*bag.files, *files))


def _of_tables(folder: Path, members: Sequence[Source]) -> Source:
    above = PurePosixPath(next(m.name for m in members if m.format != "csv-topics")).parent
    files = in_natural_order(file for member in members for file in member.files)
    return Source(str(above) if above.name else folder.name, JOINED, folder, tuple(files))


def _of_bags(members: Sequence[Source]) -> Iterator[Source]:
    by_path = {member.path: member for member in members}
    for paths in splits.recordings(list(by_path)):
        own = [by_path[path] for path in paths]
        name = f"{shared_start([each.name for each in own])}*{paths[0].suffix}"
        files = tuple(file for each in own for file in each.files)
        yield Source(name, own[0].format, paths[0], files) if len(own) > 1 else own[0]


def _bag_run(members: Sequence[Source]) -> str | None:
    spans = sorted(filter(None, (splits.time_span(member.path) for member in members)))
    is_split = any(map(splits.follow_on, pairwise(spans)))
    return "one recording that was split" if is_split else None


def _table_run(members: Sequence[Source], options: ReadOptions) -> str | None:
    pairs = list(pairwise(filter(None, (outline(member, options) for member in members))))
    if any(_are_sensors(*pair) for pair in pairs):
        return "the sensors of one run"
    return "pieces of one table" if pairs and all(_are_pieces(*pair) for pair in pairs) else None


def _are_sensors(one: Outline, other: Outline) -> bool:
    """Other columns at the same time; or the same ones, if a wall clock shows the same time."""
    differ = 2 * len(one.names & other.names) <= min(len(one.names), len(other.names))
    if one.span is None or other.span is None:
        return one.names.isdisjoint(other.names) and one.span == other.span
    is_dated = one.span[0] > WALL_CLOCK[0] and one.span != other.span
    return (differ or is_dated) and _shared(one, other) >= _MIN_TIME_SHARED


def _shared(one: Outline, other: Outline) -> float:
    """The intersection of their spans over the union."""
    if one.span is None or other.span is None:
        return 0
    (first, later), (sooner, last) = (
        sorted(ends) for ends in zip(one.span, other.span, strict=True)
    )
    return max(0, sooner - later) / (last - first) if last > first else 0


def _are_pieces(one: Outline, other: Outline) -> bool:
    if one.names != other.names or one.span is None or other.span is None:
        return False
    shorter = min(one.span[1] - one.span[0], other.span[1] - other.span[0])
    return 0 <= other.span[0] - one.span[1] <= _MAX_GAP * shorter

"""Deciding which tables of a folder are the topics of one log, and which are logs of their own."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

from episodes._arrays import SECOND
from episodes._readers.clock_names import NANOSECONDS, WALL_CLOCK, Likeness, likeness, unit_in
from episodes._readers.delimited.layout import Layout
from episodes._readers.delimited.splitting import split_cells
from episodes._readers.source import Source
from episodes._readers.unpacking import inner_name, is_gzipped

# The first words of topics that PX4 logs by default; they show where the log's own name ends.
_PX4_TOPIC = re.compile(
    r"(?:^|_)(?=(?:vehicle|sensor|actuator|estimator|battery|cpuload|ekf2|manual_control|input_rc"
    r"|airspeed|telemetry|position_setpoint|rate_ctrl|commander|system_power)\w*_\d\d?$)"
)
_INSTANCE = re.compile(r"_\d\d?$")
_ROS_FIELD = re.compile(r"data(_\d+)?$|header\.|\w+\.[xyzw]$")
_ROS_CLOCKS = ("%time", "rosbagTimestamp")
_SLACK_SECONDS = 5
_TAIL_BYTES = 2**16


def group_tables(folder: Path, tables: dict[Path, Layout]) -> list[Source]:
    groups = [("ulog2csv", files) for files in _ulog2csv_groups(tables)]
    taken = {file for _, files in groups for file in files}
    rest = {file: layout for file, layout in tables.items() if file not in taken}
    groups += [("csv-topics", files) for files in _simultaneous_groups(rest)]
    sources = []
    for kind, files in groups:
        prefix = shared_start([file.name for file in files])
        name = folder if len(groups) == 1 else folder / f"{prefix or files[0].name}*"
        sources.append(Source(str(name), kind, folder, tuple(files)))
        taken.update(files)
    return sources + [
        Source(str(file), "csv", file, (file,)) for file in tables if file not in taken
    ]


def shared_start(names: list[str]) -> str:
    return os.path.commonprefix(names)  # noqa: RUF071 (letter by letter is what is wanted)


def ulog2csv_prefix(file: Path, layout: Layout) -> str | None:
    """The name of the ULog that a file was made from, if it is one of PX4's usual topics."""
    stem = inner_name(file).stem
    topic = _PX4_TOPIC.search(stem)
    return stem[: topic.end()] if topic and _is_like_ulog2csv(file, layout) else None


def _is_like_ulog2csv(file: Path, layout: Layout) -> bool:
    whole = all(row[0].isdigit() for row in layout.rows)
    numbered = _INSTANCE.search(inner_name(file).stem)
    return layout.names[:1] == ("timestamp",) and whole and numbered is not None


def _ulog2csv_groups(tables: dict[Path, Layout]) -> Iterator[list[Path]]:
    prefixes = {ulog2csv_prefix(file, layout) for file, layout in tables.items()}
    known = sorted((prefix for prefix in prefixes if prefix is not None), key=len)
    groups: dict[str, list[Path]] = {}
    for file, layout in tables.items():
        own = [prefix for prefix in known if file.name.startswith(prefix)]
        # `log_` and `log_2_` are two logs, but `log_rtl_` only stops short within a topic's name.
        own = own[:1] + [prefix for prefix in own[1:] if re.search(r"\d", prefix[len(own[0]) :])]
        if own and _is_like_ulog2csv(file, layout):
            groups.setdefault(own[-1], []).append(file)
    return (files for files in groups.values() if len({tables[f].names for f in files}) > 1)


def _simultaneous_groups(tables: dict[Path, Layout]) -> Iterator[list[Path]]:
    """Tables that were recorded at one time, and that hold different things."""
    if len(tables) < 2:
        return
    spans = {file: span for file in tables if (span := time_span(file, tables[file]))}
    clusters: list[list[Path]] = []
    end = -math.inf
    for file in sorted(spans, key=spans.__getitem__):
        if spans[file][0] > end + _SLACK_SECONDS:
            clusters.append([])
        clusters[-1].append(file)
        end = max(end, spans[file][1])
    for files in clusters:
        if _are_topics({file: tables[file] for file in files}, [spans[file] for file in files]):
            silent = [f for f in tables if not tables[f].rows and _is_from_ros(f, tables[f])]
            yield sorted(files + (silent if len(clusters) == 1 else []))


def _are_topics(tables: dict[Path, Layout], spans: list[tuple[float, float]]) -> bool:
    headers = {layout.names for layout in tables.values()}
    if len(tables) < 2:
        return False
    if all(file.name.startswith("-") for file in tables) and _all_from_ros(tables):
        return True
    # Runs are numbered, topics are named.
    unnumbered = {(re.sub(r"\d+", "", file.name), layout.names) for file, layout in tables.items()}
    if 2 * len(unnumbered) <= len(tables):
        return False
    if _all_from_ros(tables) and len(headers) > 1:
        return True
    # Other tables prove to be simultaneous only by a wall clock, really running.
    starts = {start for start, _ in spans}
    on_wall_clock = min(starts) > WALL_CLOCK[0] and len(starts) > 1
    overlap = max(starts) < min(end for _, end in spans)
    return on_wall_clock and overlap and (len(headers) == len(tables) or _all_from_ros(tables))


def _all_from_ros(tables: dict[Path, Layout]) -> bool:
    same_clock = len({layout.names[0] for layout in tables.values()}) == 1
    return same_clock and 2 * sum(_is_from_ros(*table) for table in tables.items()) >= len(tables)


def _is_from_ros(file: Path, layout: Layout) -> bool:
    """As rostopic and bagpy write a topic."""
    if layout.names[:1] == ("Time",):
        return file.name.startswith("-") or any(map(_ROS_FIELD.match, layout.names))
    return bool(layout.names) and layout.names[0] in _ROS_CLOCKS


def time_span(file: Path, layout: Layout) -> tuple[float, float] | None:
    """The first and last stamp, if the first column is a clock."""
    if not layout.rows or not layout.names or likeness(layout.names[0]) < Likeness.HINT:
        return None
    last = (split_cells(line, layout.delimiter) for line in last_lines(file))
    return in_seconds([as_number(row[0]) for row in (*layout.rows, *last)], layout.names[0])


def in_seconds(stamps: list[float], clock: str) -> tuple[float, float] | None:
    """The first and the latest. They stay as they are if neither name nor size tells their unit."""
    stamps = [stamp for stamp in stamps if math.isfinite(stamp) and stamp >= 0]
    if not stamps:
        return None
    first, last = stamps[0], max(stamps)
    scales = (s for s in (1e3, 1e6, 1e9) if WALL_CLOCK[0] < first / s < WALL_CLOCK[1])
    scale = (
        1e9 if clock in _ROS_CLOCKS else next(scales, SECOND / NANOSECONDS[unit_in(clock) or "s"])
    )
    return first / scale, last / scale


def last_lines(file: Path) -> list[str]:
    if is_gzipped(file):
        return []
    with file.open("rb") as handle:
        handle.seek(max(0, file.stat().st_size - _TAIL_BYTES))
        lines = handle.read().decode(errors="replace").replace("\0", "").splitlines()
    return [line for line in lines[1:][-3:] if line.strip()]


def as_number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan

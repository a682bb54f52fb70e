"""Stretches of a bag and of the tables that were joined to it, in a folder for each clip."""

from collections.abc import Sequence
from pathlib import Path

from episodes._export import bag_clips, table_clips
from episodes._readers.joining.halves import bag_of, tables_of
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source


def write_clips(
    source: Source, options: ReadOptions, clips: Sequence[bag_clips.Clip]
) -> list[Path]:
    inside = [(start, end, folder / folder.name) for start, end, folder in clips]
    bag_clips.write_clips(*bag_of(source, options), inside)
    table_clips.write_clips(*tables_of(source, options), clips)
    return [folder for _, _, folder in clips]

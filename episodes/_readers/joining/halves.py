"""The bag and the tables of a log that has both, each as a source with options of its own."""

from dataclasses import replace

from episodes._errors import InputError
from episodes._readers.joining.outlines import outline
from episodes._readers.joining.topics import member_of
from episodes._readers.options import ReadOptions
from episodes._readers.ros.recognising import recognise
from episodes._readers.source import JOINED, Source

_BAG_CLOCKS = ("receive", "header")


def bag_of(source: Source, options: ReadOptions) -> tuple[Source, ReadOptions]:
    paths = [source.path] if source.path.is_dir() else source.files
    bags = list(filter(None, map(recognise, paths)))
    if not bags:
        raise InputError(source.path, "is no longer a bag")
    files = tuple(file for bag in bags for file in bag.files)
    clock = options.clock if options.clock in _BAG_CLOCKS else None
    return replace(source, format=bags[0].format, files=files), replace(options, clock=clock)


def tables_of(source: Source, options: ReadOptions) -> tuple[Source, ReadOptions]:
    """`--key` may name a field that only the bag has."""
    of_bag = set(bag_of(source, options)[0].files)
    files = tuple(file for file in source.files if file not in of_bag)
    tables = Source(source.name, JOINED, files[0].parent, files)
    if options.clock in _BAG_CLOCKS:
        options = replace(options, clock=None)
    if options.key and options.key.lower() != "none":
        outlines = filter(None, (outline(*member_of(tables, file, options)) for file in files))
        if not any(each.names.issuperset(options.key.split(",")) for each in outlines):
            options = replace(options, key=None)
    return tables, options

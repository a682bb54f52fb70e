"""A bag, and the tables that other loggers wrote at the same time, as one log."""

from dataclasses import replace

from episodes._errors import InputError
from episodes._log import Log, Skipped
from episodes._readers import registry
from episodes._readers.joining.halves import bag_of, tables_of
from episodes._readers.options import ReadOptions
from episodes._readers.source import MIXED, Source


def read(source: Source, options: ReadOptions) -> Log:
    bag = replace(registry.read(*bag_of(source, options)), format=MIXED)
    try:
        tables = registry.read(*tables_of(source, options))
    except InputError as error:
        return replace(bag, notes=(*bag.notes, f"the folder of its tables {error.cause}"))
    taken = set(bag)
    copies = [Skipped(name, "a table repeats it from the bag") for name in tables if name in taken]
    return replace(
        bag,
        channels=(*bag.channels, *(each for each in tables.channels if each.name not in taken)),
        records=bag.records + tables.records,
        topics=bag.topics + tables.topics,
        skipped=(*bag.skipped, *copies, *tables.skipped),
        notes=bag.notes + tables.notes,
    )

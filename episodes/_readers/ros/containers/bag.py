"""All the messages of a log, whatever its containers."""

import heapq
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from operator import itemgetter
from pathlib import Path
from tempfile import TemporaryDirectory

from episodes._readers.ros.containers import db3, mcap, ros1, splits
from episodes._readers.ros.containers.compression import unpack_file
from episodes._readers.ros.containers.folder import parts_to_read
from episodes._readers.ros.containers.messages import (
    Block,
    Connection,
    DamageError,
    Survey,
    blocks_of,
)
from episodes._readers.ros.containers.storage import is_packed, start_of, storage_of
from episodes._readers.source import Source

_CONTAINERS: dict[str, Callable[[Path, Survey], Iterator[Block]]] = {
    "ros1": ros1.blocks,
    "mcap": mcap.blocks,
    "db3": db3.blocks,
}


def blocks(source: Source, survey: Survey) -> Iterator[Block]:
    """In the order stored, which need not be that of time. `survey` is complete at the end."""
    parts = _parts(source, survey)
    is_counted = survey.declared is not None
    if source.path.is_dir() or len(parts) == 1:
        return _in_turn(parts, survey, is_counted, source.path.is_dir())
    streams = [_in_turn(lane, survey, is_counted, True) for lane in splits.lanes(parts)]
    if len(streams) == 1:
        return streams[0]
    lanes = ((message for block in stream for message in block.messages()) for stream in streams)
    return blocks_of(heapq.merge(*lanes, key=itemgetter(1)))


def _in_turn(parts: list[Path], survey: Survey, is_counted: bool, by_name: bool) -> Iterator[Block]:
    for path in parts:
        part = replace(survey, declared=None, damage=[])
        try:
            yield from _blocks_of_file(path, part)
        except DamageError as error:
            part.damage.append(str(error))
        subject = path.name if by_name else "the file"
        survey.damage.extend(f"{subject} {damage}" for damage in part.damage)
        survey.storage = part.storage
        survey.profile = part.profile
        if part.declared is not None and not is_counted:
            survey.declare(part.declared)


def may_hold(source: Source, wanted: Callable[[Connection], bool]) -> bool:
    """False if the files' indexes list no such connection, which is quick to see."""
    for path in _parts(source, Survey()):
        survey = Survey(lambda _: False)
        with suppress(DamageError), closing(_blocks_of_file(path, survey)) as opened:
            next(opened, None)
        is_indexed = survey.storage == "db3" or survey.declared is not None
        if not is_indexed or any(map(wanted, survey.connections)):
            return True
    return False


def _parts(source: Source, survey: Survey) -> list[Path]:
    if source.path.is_dir():
        return parts_to_read(source.path, list(source.files), survey)
    journals = {journal for file in source.files for journal in db3.journals(file)}
    return [file for file in source.files if file not in journals]


def _blocks_of_file(path: Path, survey: Survey) -> Generator[Block, None, None]:
    storage = storage_of(path)
    if storage is None:
        raise DamageError(_why_no_storage(start_of(path, 64)))
    survey.storage = storage
    with ExitStack() as stack:
        if is_packed(path):
            unpacked = Path(stack.enter_context(TemporaryDirectory(prefix="episodes-"))) / path.stem
            unpack_file(path, unpacked)
            path = unpacked
        yield from _CONTAINERS[storage](path, survey)


def _why_no_storage(start: bytes) -> str:
    if b"git-lfs" in start:
        return "is a Git LFS pointer; fetch its content with `git lfs pull`"
    return "is damaged from its start" if start else "is empty"

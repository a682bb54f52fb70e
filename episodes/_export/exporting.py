"""Where each exported file goes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from episodes._errors import InputError, SettingsError
from episodes._export.formats import EXPORTS, OneFile, PerLog
from episodes._export.selection import Chosen, check_kinds, choose
from episodes._files import safe_name
from episodes._ownership import refuse_unlike
from episodes._results.run import Run


def export(
    run: Run,
    format: str,
    output: Path,
    kinds: Sequence[str] = (),
    logs: Sequence[str] = (),
    on_failure: Callable[[InputError], None] | None = None,
) -> list[Path]:
    """Write into the folder `output`, or to that file if its name has an extension.

    A log that cannot be exported goes to `on_failure`, if given, and the rest are still written.
    """
    if format not in EXPORTS:
        raise SettingsError(f"--format: {format!r} is not one of {', '.join(EXPORTS)}")
    check_kinds(run, kinds)
    chosen = choose(run, kinds, logs)
    first = list(islice(chosen, 2))
    if not first:
        raise SettingsError("nothing to export: no episode matches --log and --kind")
    chosen, how = chain(first, chosen), EXPORTS[format]
    is_file = "." in how.suffix and output.suffix[1:].isalpha() and not output.is_dir()
    if isinstance(how, OneFile):
        path = output if is_file else output / f"episodes{how.suffix}"
        _refuse_to_replace_a_log(run, path)
        if is_file:
            refuse_unlike(path, f"an export as {format}", how.mark)
        how.write(run, chosen, path)
        return [path]
    if not is_file:
        return _write_each(how, chosen, output, on_failure)
    if len(first) > 1:
        raise SettingsError(f"-o: {format} needs a file for each log; give a folder, or one --log")
    _refuse_to_replace_a_log(run, output)
    refuse_unlike(output, f"an export as {format}", how.mark)
    return how.write(first[0], output)


def _write_each(
    how: PerLog,
    chosen: Iterator[Chosen],
    folder: Path,
    on_failure: Callable[[InputError], None] | None,
) -> list[Path]:
    written = []
    for log in chosen:
        try:
            written += how.write(log, folder / f"{safe_name(log.result.log)}{how.suffix}")
        except InputError as error:
            if on_failure is None:
                raise
            on_failure(error)
    return written


def _refuse_to_replace_a_log(run: Run, path: Path) -> None:
    if not path.exists():
        return
    for result in run.results:
        files = result.source.files if result.source else ()
        if any(file.exists() and file.samefile(path) for file in files):
            raise SettingsError(f"-o: {path} is the log itself; choose another name")

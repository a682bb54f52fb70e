"""Which files are ours to replace: those that this tool wrote, and that no one has edited since.

The checksum of each file written is recorded: in the output folder that it lies in, or else in the
user's cache. Losing a record costs only a needless backup.
"""

import contextlib
import hashlib
import itertools
import os
import re
import warnings
from pathlib import Path

import platformdirs

from episodes._checksums import checksum
from episodes._errors import SettingsError

STORE = ".episodes"
"""The hidden folder that marks an output folder. All that it holds is ours."""
VERSION_1_FILES = "published"
"""In the store, the list of the files that a version 1 run wrote."""
BACKUP = ".backup"

_TABLES = (".csv", ".json")
_END_BYTES = 2**16


def cache_folder() -> Path:
    """For a user without a home, one that cannot be made, so that nothing is cached."""
    if given := os.environ.get("EPISODES_CACHE_DIR"):
        return Path(given)
    with contextlib.suppress(KeyError, RuntimeError):
        if (folder := Path(platformdirs.user_cache_dir("episodes"))).is_absolute():
            return folder
    return Path(os.devnull, "episodes")


def put_in_place(draft: Path, path: Path) -> None:
    """Rename `draft` to `path`. A file there that is not ours becomes a backup, with a warning."""
    content = checksum(draft)
    _back_up_unless_ours(path, content)
    draft.replace(path)
    with contextlib.suppress(OSError):
        record = _record_of(path)
        record.parent.mkdir(parents=True, exist_ok=True)
        record.write_text(content, "ascii")


def remove(path: Path) -> None:
    """Delete a file of an earlier run. One that was edited becomes a backup."""
    _back_up_unless_ours(path, "")
    path.unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        _record_of(path).unlink()


def refuse_unlike(path: Path, kind: str, mark: bytes) -> None:
    """Refuse an output name that holds another kind of file, which is more likely a slip.

    `mark` is a regular expression that every file of this `kind` has near its start or its end.
    """
    if not path.exists() or (path.is_file() and (_recorded(path) or _has_mark(path, mark))):
        return
    raise SettingsError(f"--output: {path} exists and is not {kind}; choose another name")


def _has_mark(path: Path, mark: bytes) -> bool:
    with path.open("rb") as file:
        start = file.read(_END_BYTES)
        file.seek(max(path.stat().st_size - _END_BYTES, 0))
        return not start or any(re.search(mark, part) for part in (start, file.read()))


def _back_up_unless_ours(path: Path, new_content: str) -> None:
    if not path.is_file() or not path.stat().st_size:
        return
    recorded = _recorded(path)
    if checksum(path) in (recorded, new_content) or (not recorded and _is_from_version_1(path)):
        return
    tags = itertools.chain([BACKUP], (f"{BACKUP}-{number}" for number in itertools.count(2)))
    names = (path.with_name(f"{path.stem}{tag}{path.suffix}") for tag in tags)
    backup = next(name for name in names if not os.path.lexists(name))
    path.rename(backup)
    cause = "was edited" if recorded else "was already there"
    warnings.warn(f"{path} {cause}, and is kept as {backup.name}", stacklevel=2)


def _recorded(path: Path) -> str:
    try:
        return _record_of(path).read_text("ascii", errors="replace")
    except OSError:
        return ""


def _record_of(path: Path) -> Path:
    folder, name = _place_of(path)
    records = (folder / STORE if folder else cache_folder()) / "written"
    return records / hashlib.sha256(os.fsencode(name)).hexdigest()[:32]


def _place_of(path: Path) -> tuple[Path | None, str]:
    """The output folder that a file lies in, and its name there; or None and its full path."""
    path = path.parent.resolve() / path.name
    folder = next((parent for parent in path.parents if (parent / STORE).is_dir()), None)
    return folder, (path.relative_to(folder) if folder else path).as_posix()


def _is_from_version_1(path: Path) -> bool:
    """It listed its files last of all, with no checksums. Tables with a later date were edited."""
    folder, name = _place_of(path)
    if folder is None or not (listing := folder / STORE / VERSION_1_FILES).is_file():
        return False
    is_edited = path.suffix in _TABLES and path.stat().st_mtime > listing.stat().st_mtime
    return not is_edited and name in listing.read_text("utf-8").splitlines()

"""Where machine code is found: built with the package, or kept from an earlier run.

A cache that is missing, full or damaged only costs the time to compile.
"""

import hashlib
import multiprocessing
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from numba.core import caching

PACKAGE = Path(__file__).parents[1]
BUILT = Path(__file__).with_name("machine_code")
"""Filled while the package is built. Numba uses it only on the same CPU, Python and numba."""

building_into: Path | None = None
"""Set while the package is built, to the folder that becomes `BUILT`."""

_FRESH = "compiling for this machine, which takes some seconds and is done once"
_NO_FOLDER = "compiling on every run; set NUMBA_CACHE_DIR to a writable folder to do it once"
_has_said = False


class Caches(caching.NullCache):  # type: ignore[misc]
    """Stands in for a dispatcher's cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        for place in filter(None, [self._built] if building_into else [self._built, self._kept]):
            with suppress(Exception):  # Unpickling a damaged file can raise anything.
                if found := place.load_overload(signature, context):
                    return found
        _say(_FRESH if self._kept else _NO_FOLDER)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if building_into:
            self._built.save_overload(signature, compiled)
        elif self._kept:
            try:
                self._kept.save_overload(signature, compiled)
            except Exception:  # Its index is damaged, or the disk is full.
                with suppress(Exception):
                    self._kept.flush()
                    self._kept.save_overload(signature, compiled)

    @cached_property
    def _built(self) -> Any:
        return (
            _cache_in([_BuiltLocator], self._function) if building_into or BUILT.is_dir() else None
        )

    @cached_property
    def _kept(self) -> Any:
        """Without a home, numba would make a folder called `~`."""
        has_home = Path(os.path.expanduser("~")).is_absolute()  # noqa: PTH111 (Path's raises)
        locators = getattr(caching.CompileResultCacheImpl, "_locator_classes", [])
        usable = [each for each in locators if has_home or "UserWide" not in each.__name__]
        return _cache_in(usable, self._function)


class _BuiltLocator:
    """Goes by the content of the source, since installing changes its files' times."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._folder = (building_into or BUILT) / function.__module__

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_BuiltLocator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_disambiguator(self) -> str:
        return "built"

    def get_source_stamp(self) -> str:
        return _source_stamp()


def _cache_in(locators: list[Any], function: Callable[..., Any]) -> Any:
    """Numba's cache in the first of these places that can be used, if any."""
    places = type("Places", (caching.CompileResultCacheImpl,), {"_locator_classes": locators})
    try:
        return type("Cache", (caching.FunctionCache,), {"_impl_class": places})(function)
    except Exception:  # None can be written, or numba has changed how it caches.
        return None


@cache
def _source_stamp() -> str:
    """Of the whole package, as a kernel includes constants and kernels from other files."""
    content = hashlib.sha256()
    for file in sorted(PACKAGE.rglob("*.py")):
        content.update(file.read_bytes())
    return content.hexdigest()


def _say(notice: str) -> None:
    """Once, and of a run's workers only the first."""
    global _has_said
    is_first = multiprocessing.current_process().name.partition("-")[2] in ("", "1")
    if os.environ.get("EPISODES_COMPILE_NOTICE") == "1" and is_first and not _has_said:
        _has_said = True
        print(f"note: {notice}", file=sys.stderr, flush=True)

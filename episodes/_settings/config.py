"""Options by name, from a TOML file or from keywords."""

import difflib
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from episodes._decoding import decode_text
from episodes._errors import InputError, SettingsError
from episodes._settings import values
from episodes._settings.options import OPTIONS, Option

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


def parse_options(given: Mapping[str, object], known: Iterable[Option]) -> dict[str, Any]:
    """Checked values by option name. None means not given; `no_plots` is the flag's spelling."""
    options = {option.name: option for option in known}
    switches = {f"no_{name}": name for name, option in options.items() if not option.metavar}
    parsed: dict[str, Any] = {}
    for key, value in given.items():
        spelled = key.strip().lower().lstrip("-").replace("-", "_")
        name = switches.get(spelled, spelled)
        if name not in options:
            raise SettingsError(_unknown(key, name, value, options))
        if value is None:
            continue
        if name in parsed:
            raise SettingsError(f"{name} is given twice")
        value = options[name].parse(value, key)
        parsed[name] = not value if spelled in switches else value
    return parsed


def _unknown(key: str, name: str, value: object, options: Mapping[str, Option]) -> str:
    if isinstance(value, dict):
        return f"[{key}]: options stand at the top of the file, in no section"
    if name in OPTIONS:
        return f"{key} has no effect here"
    if close := difflib.get_close_matches(name, options, n=1):
        return f"unknown option {key!r}; did you mean {close[0]!r}?"
    return f"unknown option {key!r}; the options are {', '.join(sorted(options))}"


def read_config(given: object) -> dict[str, Any]:
    """A config file's options. Paths in it are relative to the file."""
    path = values.path(given, "config")
    try:
        table = tomllib.loads(decode_text(path.read_bytes(), path, None).replace("\r\n", "\n"))
        options = parse_options(table, OPTIONS.values())
    except OSError as error:
        raise SettingsError(f"{path}: cannot read the config: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        hint = "Text needs quotes, as in length = \"5s\", and 'single quotes' keep backslashes"
        raise SettingsError(f"{path}: not TOML: {error}. {hint}") from None
    except InputError as error:
        raise SettingsError(str(error)) from None
    except SettingsError as error:
        raise SettingsError(f"{path}: {error}") from None
    return {name: _beside(path.parent, name, value) for name, value in options.items()}


def _beside(folder: Path, name: str, value: Any) -> Any:
    if isinstance(value, Path):
        return folder / value
    if name == "definitions":
        return tuple(folder / each for each in value)
    if name == "labels" and isinstance(value, str) and (folder / value).exists():
        return str(folder / value)
    return value

"""Dataclasses to JSON values and arrays, and back by their type hints.

Fields may be None, bool, int, float, str, Path, Literal, numeric arrays, tuples, mappings with
string keys, dataclasses and unions of these. A field hinted `object` holds plain JSON values,
and one hinted with an abstract dataclass holds any of its subclasses.
"""

import dataclasses
import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path, PurePath
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from episodes._arrays import Array

_Arrays = Callable[[int], Array]
_Builder = Callable[[Any, _Arrays], Any]
_SCALARS = frozenset({NoneType, bool, int, float, str})


class FieldError(ValueError):
    """A stored object's fields are not those of its class."""


class Flattener:
    """Turns values into JSON values, setting each array aside once however often it is used."""

    def __init__(self) -> None:
        self.arrays: list[Array] = []
        self._numbers: dict[int, int] = {}

    def flatten(self, value: Any) -> Any:
        if type(value) in _SCALARS:
            return value
        if isinstance(value, tuple | list):
            return self._flatten_items(value)
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            fields = {name: self.flatten(getattr(value, name)) for name in _hints(type(value))}
            return {"class": type(value).__name__, "fields": fields}
        if isinstance(value, np.ndarray):
            return {"array": self._set_aside(value)}
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, PurePath):
            return {"path": str(value)}
        if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
            return {"mapping": {key: self.flatten(item) for key, item in value.items()}}
        raise TypeError(f"cannot store {value!r:.80}")

    def _flatten_items(self, items: Sequence[Any]) -> Any:
        """A few objects that are repeated many times, as reasons are, are written once."""
        if _SCALARS.issuperset(map(type, items)):
            return list(items)
        distinct = {id(item): item for item in items}
        if 2 * len(distinct) > len(items) or not all(map(dataclasses.is_dataclass, items)):
            return [self.flatten(item) for item in items]
        numbers = {key: number for number, key in enumerate(distinct)}
        order = [numbers[id(item)] for item in items]
        return {"distinct": [self.flatten(item) for item in distinct.values()], "order": order}

    def _set_aside(self, array: Array) -> int:
        if array.dtype.kind not in "biuf":
            raise TypeError(f"cannot store an array of {array.dtype}")
        if id(array) not in self._numbers:
            self._numbers[id(array)] = len(self.arrays)
            self.arrays.append(array)
        return self._numbers[id(array)]


def rebuild(hint: Any, flat: Any, arrays: _Arrays) -> Any:
    """Undo `flatten`. Raises `FieldError` on a missing or unknown field."""
    return _builder(hint)(flat, arrays)


@cache
def _hints(cls: Any) -> dict[str, Any]:
    hints = get_type_hints(cls)
    return {field.name: hints[field.name] for field in dataclasses.fields(cls) if field.init}


@cache
def _builder(hint: Any) -> _Builder:
    """A function that rebuilds values of one type, and raises on any other."""
    hint = getattr(hint, "__value__", hint)  # An alias made with the `type` statement.
    origin, arguments = get_origin(hint) or hint, get_args(hint)
    if origin in (Union, UnionType):
        return lambda flat, arrays: _rebuild_union(arguments, flat, arrays)
    if origin is np.ndarray:
        return lambda flat, arrays: arrays(flat["array"])
    if origin is Path:
        return lambda flat, _: Path(flat["path"])
    if origin in (tuple, Sequence):
        return _tuple_builder(arguments if origin is tuple else (*arguments, ...))
    if origin in (dict, Mapping):
        build = _builder(arguments[1])
        return lambda flat, arrays: {k: build(v, arrays) for k, v in flat["mapping"].items()}
    if inspect.isabstract(origin):
        return lambda flat, arrays: rebuild(_subclass(origin, flat["class"]), flat, arrays)
    if dataclasses.is_dataclass(origin):
        return lambda flat, arrays: _rebuild_dataclass(origin, flat["fields"], arrays)
    if origin in (object, Any):
        return _rebuild_untyped
    return _scalar_builder(origin, arguments)


def _scalar_builder(origin: Any, choices: tuple[Any, ...]) -> _Builder:
    types = {float: (float, int), int: (int, bool)}.get(origin, (origin,))

    def build(flat: Any, _: _Arrays) -> Any:
        if not (flat in choices if origin is Literal else type(flat) in types):
            raise TypeError(f"{flat!r:.80} is not {origin}")
        return flat

    return build


def _tuple_builder(hints: tuple[Any, ...]) -> _Builder:
    repeated = hints[-1] is ...
    members = get_args(hints[0]) if isinstance(hints[0], UnionType) else hints[:1]
    as_they_are = _SCALARS.intersection(members)

    def build(flat: Any, arrays: _Arrays) -> tuple[Any, ...]:
        if isinstance(flat, dict):
            distinct = [rebuild(hints[0], item, arrays) for item in flat["distinct"]]
            return tuple([distinct[number] for number in flat["order"]])
        if not isinstance(flat, list):
            raise TypeError(f"{flat!r:.80} is not a list")
        if not repeated:
            return tuple(rebuild(h, item, arrays) for h, item in zip(hints, flat, strict=True))
        if as_they_are.issuperset(map(type, flat)):  # Such as a million letters of a text.
            return tuple(flat)
        build_item = _builder(hints[0])
        return tuple([build_item(item, arrays) for item in flat])

    return build


def _rebuild_dataclass(cls: Any, fields: dict[str, Any], arrays: _Arrays) -> Any:
    hints = _hints(cls)
    if fields.keys() != hints.keys():
        faults = [f"lacks the field {name!r}" for name in hints if name not in fields]
        faults += [f"has an unknown field {name!r:.40}" for name in fields if name not in hints]
        raise FieldError(f"its {cls.__name__.lstrip('_')} {' and '.join(faults[:4])}")
    return cls(**{name: rebuild(hints[name], flat, arrays) for name, flat in fields.items()})


def _subclass(base: type, name: str) -> type:
    """Only classes that are already imported count, so a file cannot cause an import."""
    subclasses: list[type] = base.__subclasses__()
    for cls in subclasses:
        if cls.__name__ == name:
            return cls
    raise FieldError(f"it holds an unknown {base.__name__}, {name!r:.40}")


def _rebuild_union(hints: tuple[Any, ...], flat: Any, arrays: _Arrays) -> Any:
    if type(flat) in _SCALARS and type(flat) in hints:
        return flat
    classes = {hint.__name__: hint for hint in hints if isinstance(hint, type)}
    if isinstance(flat, dict) and flat.get("class") in classes:
        return rebuild(classes[flat["class"]], flat, arrays)
    # A class's stored name matters only where it tells two classes apart.
    several = sum(map(dataclasses.is_dataclass, hints)) > 1
    for hint in hints:
        if several and dataclasses.is_dataclass(hint):
            continue
        try:
            return rebuild(hint, flat, arrays)
        except (TypeError, KeyError):
            continue
    raise TypeError(f"{flat!r:.80} is none of {hints}")


def _rebuild_untyped(flat: Any, arrays: _Arrays) -> Any:
    if isinstance(flat, list):
        return [_rebuild_untyped(item, arrays) for item in flat]
    if isinstance(flat, dict):
        return rebuild(Path if "path" in flat else dict[str, object], flat, arrays)
    return flat

"""MATLAB's nested structs and cell arrays as flat variables, whatever the file's version."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from episodes._arrays import Array
from episodes._readers.arrays.variables import MIN_STEPS, Variable
from episodes._readers.limits import MAX_ARRAY_LENGTH

Node = Variable | dict[str, "Node"] | list["Node"]
"""An array, as yet without its name; a struct; or the elements of a cell or struct array."""

_MATRIX_4X4 = 16
_ADVICE = {
    "table": "save it with writetable or parquetwrite",
    "timetable": "save it with writetimetable or parquetwrite",
    "timeseries": "save its Time and Data as arrays",
    "datetime": "save posixtime() of it",
    "duration": "save seconds() of it",
    "string": "save cellstr() of it",
    "categorical": "save cellstr() of it",
}


def flatten(workspace: dict[str, Node]) -> list[Variable]:
    return [variable for name, node in workspace.items() for variable in _flat(name, node)]


def unread(reason: str) -> Variable:
    return Variable("", unread=reason)


def loaded(values: Array) -> Variable:
    if values.dtype.kind == "c":
        return unread("complex numbers")
    return Variable("", values.shape, lambda: values)


def opaque(kind: str) -> Variable:
    """Objects are stored in a way that MathWorks does not publish."""
    advice = _ADVICE.get(kind, "save its contents as arrays")
    return unread(f"a MATLAB {kind} object, which only MATLAB reads; {advice}")


def _flat(name: str, node: Node) -> Iterator[Variable]:
    if isinstance(node, Variable):
        yield replace(node, name=name)
    elif isinstance(node, dict):
        for field, child in node.items():
            yield from _flat(f"{name}.{field}", child)
    elif _are_steps(node):
        yield from _stacked(name, node)
    else:
        for place, child in enumerate(node):
            yield from _flat(name if len(node) == 1 else f"{name}[{place}]", child)


def _are_steps(elements: list[Node]) -> bool:
    """Whether each is one sample, as in `log(k).x`, and not a whole trial or signal."""
    if len(elements) < MIN_STEPS:
        return False
    largest = max((v.size for each in elements[:MIN_STEPS] for v in _flat("", each)), default=0)
    return len(elements) > MAX_ARRAY_LENGTH or largest <= max(_MATRIX_4X4, len(elements) // 4)


def _stacked(name: str, elements: Sequence[Node]) -> Iterator[Variable]:
    columns: dict[str, dict[int, Variable]] = {}
    for step, element in enumerate(elements):
        for variable in _flat(name, element):
            if variable.size or variable.unread:
                columns.setdefault(variable.name, {})[step] = variable
    for own, samples in columns.items():
        first = next(iter(samples.values()))
        if first.unread or any(sample.shape != first.shape for sample in samples.values()):
            yield Variable(own, unread=first.unread or "values of mixed shapes")
        else:
            shape = (len(elements), *first.shape)
            yield Variable(own, shape, partial(_stack, samples, shape))


def _stack(samples: dict[int, Variable], shape: tuple[int, ...]) -> Array:
    """An empty element is a missing value."""
    values = {step: sample.load() for step, sample in samples.items()}
    is_numeric = all(each.dtype.kind in "biuf" for each in values.values())
    stack = np.full(shape, np.nan if is_numeric else None, np.float64 if is_numeric else object)
    for step, each in values.items():
        if each.size == math.prod(shape[1:]):
            stack[step] = each
    return stack

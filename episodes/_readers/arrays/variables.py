"""A file's named arrays, and which of them make up each of its recordings."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Array
from episodes._readers.clock_names import likeness
from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._readers.options import ReadOptions
from episodes._readers.selection import array_limit
from episodes._readers.source import Part

MIN_STEPS = 10
"""Shorter arrays are taken for settings."""
DAMAGED = "damaged or cut off"

_NUMBERED = re.compile(r"(?:^|(?<=[/.]))(?P<stem>[^/.]*?)[-_ ]?(?:\d+|\[\d+\])(?=$|[/.])")
_RECORDING = re.compile(
    r"(?:.*[-_ ])?(?:demo|demonstration|ep|episode|traj|trajectory|trajectories|trial|run|rollout"
    r"|take|recording)s?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    """Such as `obs/qpos` in HDF5 and `imu.acc` in MATLAB."""
    shape: tuple[int, ...] = (0,)
    load: Callable[[], Array] = lambda: np.empty(0)
    """Gives numbers, dates or str. If the file is damaged, it may give only the first rows."""
    unit: str = ""
    unread: str = ""
    """Why it cannot be loaded."""
    is_clock: bool = False
    """Whether the format says so."""
    max_width: int = MAX_ARRAY_LENGTH
    """Values for each step, past which it is bulk data."""

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def folder(self) -> str:
        return self.name[: max(self.name.rfind("/"), self.name.rfind(".")) + 1]

    @property
    def leaf(self) -> str:
        return self.name.removeprefix(self.folder)

    @property
    def lengths(self) -> list[int]:
        """How many steps it may have: time runs along its first axis or its last."""
        ends = dict.fromkeys(self.shape[:1] + self.shape[-1:])
        return [n for n in ends if n >= MIN_STEPS and 0 < self.size <= n * self.max_width]


def as_included(variables: Sequence[Variable], options: ReadOptions) -> list[Variable]:
    """A matrix that `--include` names may be as wide as a laser scan."""
    return [
        replace(v, max_width=array_limit(v.name, options.include)) if len(v.shape) == 2 else v
        for v in variables
    ]


def recordings(variables: Sequence[Variable], options: ReadOptions) -> list[Part]:
    """`demo_0` and `trials[3]` are recordings, unlike `imu0` and `joint_3`.

    So are other numbered arrays or groups of unequal lengths, where no clock could align them.
    """
    series = [variable for variable in as_included(variables, options) if variable.lengths]
    if not series:
        is_damaged = any(variable.unread == DAMAGED for variable in variables)
        return [Part(ignored="" if is_damaged else why_no_series(variables))]  # Reading then fails.
    named: dict[str, list[Variable]] = defaultdict(list)
    families: dict[str, dict[str, list[Variable]]] = defaultdict(lambda: defaultdict(list))
    for variable in series:
        numbered = list(_NUMBERED.finditer(variable.name))
        if said := [match for match in numbered if _RECORDING.fullmatch(match["stem"])]:
            named[variable.name[: said[-1].end()]].append(variable)
        elif numbered:
            family = variable.name[: numbered[0].end("stem")]
            families[family][variable.name[: numbered[0].end()]].append(variable)
    for found in (named, *filter(_cannot_be_aligned, families.values())):
        inside = {variable for members in found.values() for variable in members}
        if 2 * sum(v.size for v in inside) > sum(v.size for v in series):
            return numbered_parts(list(found)) + _outside(series, inside, list(found))
    return [Part()]


def why_no_series(variables: Sequence[Variable]) -> str:
    if any(each.unread == DAMAGED for each in variables):
        return f"is {DAMAGED}, and none of its series can be read"
    unread = next((f"; {each.name} is {each.unread}" for each in variables if each.unread), "")
    shape = f"{MIN_STEPS} or more steps, each of up to {MAX_ARRAY_LENGTH} values"
    return f"has no array of {shape}{unread}"


def numbered_parts(keys: Sequence[str]) -> list[Part]:
    """Each is called by its own name, or by its whole path where names meet."""
    names = [key.rpartition("/")[2] for key in keys]
    if len(set(names)) < len(names):
        names = [key.replace("/", ".") for key in keys]
    return [Part(name, key) for name, key in zip(names, keys, strict=True)]


def bears_on(name: str, key: str, *, is_group: bool = False) -> bool:
    """Whether it is in the recording `key`, leads there, or lies beside it, as a clock may."""
    if _is_within(name, key):
        return True
    if is_group:
        return _is_within(key, name)
    is_sibling = _is_within(re.sub(r"\d+", "0", key), re.sub(r"\d+", "0", name))
    return key.startswith(Variable(name).folder) and not is_sibling


def of_recording(variables: Sequence[Variable], key: int | str | None) -> list[Variable]:
    """Named from the recording down, so that all recordings have the same channels."""
    if not isinstance(key, str):
        return list(variables)
    stem = [*_NUMBERED.finditer(key)][-1]["stem"] or "values"
    inside = [
        replace(v, name=v.name[len(key) + 1 :] or stem)
        for v in variables
        if _is_within(v.name, key)
    ]
    taken = {variable.name for variable in inside}
    beside = [v for v in variables if bears_on(v.name, key) and not _is_within(v.name, key)]
    return inside + [replace(v, name=v.leaf) for v in beside if v.leaf not in taken]


def _is_within(name: str, group: str) -> bool:
    return name == group or name.startswith((f"{group}/", f"{group}."))


def _cannot_be_aligned(family: dict[str, list[Variable]]) -> bool:
    lengths = {max(max(v.lengths) for v in members) for members in family.values()}
    has_clock = any(likeness(v.leaf) for members in family.values() for v in members)
    return len(lengths) > 1 and not has_clock


def _outside(series: Sequence[Variable], inside: set[Variable], keys: list[str]) -> list[Part]:
    left = (v for v in series if v not in inside and not any(bears_on(v.name, k) for k in keys))
    folders = dict.fromkeys(variable.folder.rstrip("/.") or variable.name for variable in left)
    return [Part(folder, ignored="lies outside the file's recordings") for folder in folders]

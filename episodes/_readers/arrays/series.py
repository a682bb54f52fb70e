"""Which arrays were sampled together, and on which clock."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._readers.arrays.variables import Variable
from episodes._readers.clock_names import Likeness, likeness, words_of
from episodes._readers.options import ReadOptions
from episodes._readers.selection import wants_topic


@dataclass(frozen=True, eq=False)
class Series:
    steps: int
    variables: list[Variable]
    clock: Variable | None = None

    @property
    def size(self) -> int:
        return sum(variable.size for variable in self.variables)


def arrange(
    variables: Sequence[Variable], options: ReadOptions, *, rows_first: bool
) -> list[Series]:
    """Those that have clocks, the largest first; or else the largest that has none.

    With `rows_first`, as in HDF5, time is on the last axis only if nothing else fits.
    """
    clocks = _clocks(variables, options.clock)
    named = (options.clock or "").partition("[")[0]
    members: dict[Variable | None, list[Variable]] = defaultdict(list)
    for variable in variables:
        is_wanted = wants_topic(variable.name, options) or variable.name == named
        if variable.lengths and is_wanted and variable not in clocks:
            members[_clock_of(variable, clocks)].append(variable)
    lengths = {clock.size for clock in clocks}  # What has one but is too wide is bulk data.
    rest = [variable for variable in members.pop(None, []) if lengths.isdisjoint(variable.shape)]
    bare = _without_clock(rest, rows_first)
    timed = [Series(clock.size, own, clock) for clock, own in members.items() if clock]
    if bare and bare.size > sum(series.size for series in timed):
        return [bare]
    return sorted(timed, key=lambda series: -series.size)


def _clocks(variables: Sequence[Variable], wanted: str | None) -> list[Variable]:
    """The best in each folder for each length, the likeliest first."""
    if (wanted or "").lower() == "none":
        return []

    def rank(variable: Variable) -> tuple[bool, int, int]:
        is_simulink = words_of(variable.leaf) == ("tout",)
        own = Likeness.PLAIN if variable.is_clock or is_simulink else likeness(variable.leaf)
        is_short = words_of(variable.leaf)[:1] == ("t",)  # As in t_imu.
        return variable.name == wanted, max(own, is_short), likeness(variable.name)

    best: dict[tuple[str, int], Variable] = {}
    for variable in sorted(variables, key=rank, reverse=True):
        place = variable.folder, variable.size
        is_possible = variable.size in variable.lengths and any(rank(variable))
        if is_possible and place not in best and (variable.name == wanted or _rises(variable)):
            best[place] = variable
    return list(best.values())


def _rises(variable: Variable) -> bool:
    values = variable.load().ravel()
    if values.dtype.kind not in "iufMm":
        return False
    up, down = np.sum(values[1:] > values[:-1]), np.sum(values[1:] < values[:-1])
    return bool(up > 9 * down and up > len(values) // 2000 + 2)


def _clock_of(variable: Variable, clocks: Sequence[Variable]) -> Variable | None:
    """The nearest above it that has its length, or else any that has."""
    fitting = [clock for steps in variable.lengths for clock in clocks if clock.size == steps]
    above = [clock for clock in fitting if variable.folder.startswith(clock.folder)]
    return max(above, key=lambda clock: len(clock.folder), default=next(iter(fitting), None))


def _without_clock(variables: Sequence[Variable], rows_first: bool) -> Series | None:
    sizes: Counter[int] = Counter()
    leading = [v for v in variables if v.shape[0] in v.lengths] if rows_first else []
    possible = {v.shape[0] for v in leading} or {n for v in variables for n in v.lengths}
    for variable in leading or variables:
        ends = {variable.shape[0], variable.shape[0 if leading else -1]}
        sizes.update(dict.fromkeys(ends & possible, variable.size))
    if not sizes:
        return None
    steps = max(sizes, key=lambda steps: (sizes[steps], steps))
    # A learning environment stores one observation more than actions.
    steps += bool(leading and steps + 1 in sizes)
    shorter = [variable for variable in leading if variable.shape[0] == steps - 1]
    return Series(steps, [v for v in variables if steps in v.lengths or v in shorter])

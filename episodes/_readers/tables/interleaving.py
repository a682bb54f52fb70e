"""Evidence that a column's values are sources that write side by side, and not successive states.

A state or a flag can change as often as a source does. What sets sources apart is that each keeps
its own clock, and that a measurement continues from the same source's last row, not the row above.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from episodes._arrays import SECOND, Array, Ints, Times
from episodes._readers.clocks import NO_STAMP
from episodes._readers.tables.table import Column

MAX_ROWS_JUDGED = 20_000
_MAX_COLUMNS_JUDGED = 50
_DECISIVE_LEAD = 5
_MIN_TURNS = 5
_MIN_BURSTS = 20
_MAX_ROUND = 1.1 * SECOND
"""Sensors report about once a second, or more often."""
_MAX_SHORT_WAIT = 0.25 * SECOND
_MIN_RATE_RATIO = 1.5
_JITTER = 0.3
"""A step within this share of the usual one is on time."""
_SEPARATION = 3
"""How much larger a measurement's steps must be between sources than within one."""
_WIDE_SEPARATION = 20
"""More than noise shows against the few levels that it was rounded to."""


class Interleaving:
    """The rows of a table as turns taken by the values of one column, given as codes from 0."""

    def __init__(self, codes: Ints, stamps: Times) -> None:
        rows = np.flatnonzero((codes >= 0) & (stamps != NO_STAMP))
        self.in_blocks = _overlap_in_blocks(codes[rows], stamps[rows])
        """Whether each source's rows are stored together, and cover the same time as the rest."""
        first = rows[:MAX_ROWS_JUDGED]
        if self.in_blocks or _are_shuffled(codes[first], stamps[first]):
            rows = rows[np.argsort(stamps[rows], kind="stable")]
        self.ordered = rows
        """All rows that have a source, in order of time unless the clock starts again."""
        self.rows = _busiest_stretch(rows, codes)
        self.codes, self.stamps = codes[self.rows], stamps[self.rows]
        order = np.argsort(self.codes, kind="stable")
        continues = self.codes[order][1:] == self.codes[order][:-1]
        self.later, self.earlier = order[1:][continues], order[:-1][continues]
        """Pairs of rows that follow one another within a source."""
        self.is_turn = self.later - self.earlier > 1
        self.steps = self.stamps[self.later] - self.stamps[self.earlier]

    @cached_property
    def takes_turns(self) -> bool:
        """Sources come back again and again, and some of them never stay for long."""
        turns = np.bincount(self.codes[self.later[self.is_turn]], minlength=self.codes.max() + 1)
        is_brief = (turns >= _MIN_TURNS) & (np.bincount(self.codes) <= 4 * turns)
        return bool(is_brief.any() and self.is_turn.sum() >= 0.5 * np.sum(np.diff(self.codes) != 0))

    @cached_property
    def shares_stamps(self) -> bool:
        """Several sources write at one stamp, each of them once."""
        switches = np.diff(self.codes) != 0
        at_once = np.diff(self.stamps)[switches] == 0
        return bool(at_once.mean() > 0.3 and np.mean(self.steps == 0) < 0.02)

    @cached_property
    def has_own_clocks(self) -> bool:
        """The busiest source keeps its pace when another's row comes in between."""
        own = self.codes[self.later] == np.bincount(self.codes).argmax()
        plain, interrupted = self.steps[own & ~self.is_turn], self.steps[own & self.is_turn]
        if min(len(plain), len(interrupted)) < _MIN_TURNS:
            return False
        usual = np.median(plain)
        return bool(np.mean(np.abs(interrupted - usual) < _JITTER * usual) > 0.7)

    @cached_property
    def comes_in_bursts(self) -> bool:
        """Sources write several rows at a time, and are soon back."""
        return bool(self.is_turn.sum() >= _MIN_BURSTS and self.is_fast)

    @cached_property
    def comes_in_short_bursts(self) -> bool:
        """So soon that no behaviour changes as fast, not even a gait's phase."""
        return self.comes_in_bursts and bool(np.median(self.steps[self.is_turn]) <= _MAX_SHORT_WAIT)

    @cached_property
    def differ_in_rate(self) -> bool:
        """As repeats of one experiment do not."""
        usual = [np.median(own) for own in self._steps_by_source if len(own) >= _MIN_TURNS]
        return bool(usual) and bool(max(usual) > _MIN_RATE_RATIO * min(usual))

    @cached_property
    def _steps_by_source(self) -> list[Times]:
        return np.split(self.steps, np.flatnonzero(np.diff(self.codes[self.later])) + 1)

    @cached_property
    def is_fast(self) -> bool:
        return bool(np.median(self.steps[self.is_turn]) <= _MAX_ROUND)

    @cached_property
    def is_steady(self) -> bool:
        """Each source writes at a rate of its own."""
        sources = self._steps_by_source
        on_time = [np.abs(own - np.median(own)) < _JITTER * np.median(own) for own in sources]
        shares = [each.mean() for each in on_time if len(each) >= _MIN_TURNS]
        return bool(shares and np.mean(shares) > 0.9)

    def separates(self, columns: Sequence[Column], *, widely: bool = False) -> bool:
        """Whether half of the measurements, or more, jump from one source to the next."""
        numbers = [column for column in columns if column.is_number or column.cells is not None]
        jumping = smooth = 0
        for column in numbers[:_MAX_COLUMNS_JUDGED]:
            verdict = self.jumps_between_sources(column, widely=widely)
            jumping, smooth = jumping + (verdict is True), smooth + (verdict is False)
            if abs(jumping - smooth) >= _DECISIVE_LEAD:
                break
        return jumping >= max(1, smooth)

    def jumps_between_sources(self, column: Column, *, widely: bool = False) -> bool | None:
        """None for a column that hardly changes, and so tells nothing."""
        later, earlier = self.later[self.is_turn], self.earlier[self.is_turn]
        values: Array = column.values[self.rows].astype(np.float64)
        present = np.isfinite(values) & ~column.missing()[self.rows]
        if not present[later].any():
            return None
        comparable = present[later] & present[earlier] & present[later - 1]
        if comparable.sum() < _MIN_TURNS:
            return bool(np.mean(present[earlier][present[later]]) > 0.9)
        later, earlier = later[comparable], earlier[comparable]
        between = np.abs(values[later] - values[later - 1])
        within = np.abs(values[later] - values[earlier])
        if np.mean(between > 0) < 0.2:
            return None
        if widely:  # A column that is constant for each code may just be that code, scaled.
            return bool(between.mean() > _WIDE_SEPARATION * within.mean()) if within.any() else None
        by_mean = between.mean() > _SEPARATION * within.mean()
        return bool(by_mean or np.mean(between > _SEPARATION * within) > 0.7)


def _busiest_stretch(rows: Ints, codes: Ints) -> Ints:
    """The rows to judge by: a source may join in late."""
    if len(rows) <= MAX_ROWS_JUDGED:
        return rows
    changes = np.flatnonzero(np.diff(codes[rows])) // MAX_ROWS_JUDGED
    start = int(np.bincount(changes, minlength=1).argmax()) * MAX_ROWS_JUDGED
    return rows[min(start, len(rows) - MAX_ROWS_JUDGED) :][:MAX_ROWS_JUDGED]


def _are_shuffled(codes: Ints, stamps: Times) -> bool:
    """The clock often goes back, and not just because the sources' clocks are set differently."""
    falls = np.count_nonzero(np.diff(stamps) < 0)
    return bool(falls > 0.1 * (len(stamps) - 1) and _falls_within(codes, stamps) > 0.1 * falls)


def _falls_within(codes: Ints, stamps: Times) -> int:
    """How often the clock goes back from one row of a source to its next."""
    order = np.argsort(codes, kind="stable")
    return int(np.sum((np.diff(stamps[order]) < 0) & (np.diff(codes[order]) == 0)))


def _overlap_in_blocks(codes: Ints, stamps: Times) -> bool:
    """The clock goes back when the source changes and only then, and their times overlap."""
    falls, switches = np.diff(stamps) < 0, np.diff(codes) != 0
    if not 0 < 0.4 * switches.sum() <= np.sum(falls & switches) or switches.mean() > 0.25:
        return False
    if _falls_within(codes, stamps) > 0.1 * falls.sum():
        return False
    return bool(np.sum(np.diff(codes[np.argsort(stamps, kind="stable")]) != 0) > _MIN_TURNS)

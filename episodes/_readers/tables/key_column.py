"""Finding the key column, which says what topic, sensor, joint or robot each row is about."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, combinations, islice
from typing import Literal

import numpy as np

from episodes._arrays import Array, Ints, Times
from episodes._errors import InputError
from episodes._phrases import some_of
from episodes._readers.clock_jumps import FIRST_DATE
from episodes._readers.clock_names import words_of
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.tables.interleaving import MAX_ROWS_JUDGED, Interleaving
from episodes._readers.tables.table import Column, Table, categorical, is_value_name

_KEY_WORDS = {"name", "key", "channel", "signal", "variable", "topic", "tag", "field", "parameter"}
_KEY_WORDS |= {"sensor", "metric", "series", "entry", "param", "var", "item", "id", "joint"}
_KEY_WORDS |= {"robot", "agent", "vehicle", "device", "source", "instance"}
_EVENT_WORDS = {"event", "name", "state", "action", "label", "behavior", "behaviour", "key", "tag"}
_SUCCESSIVE_WORDS = {"trial", "run", "episode", "lap", "session", "experiment", "test", "demo"}
_SUCCESSIVE_WORDS |= {"take", "cycle", "boot", "file", "log", "recording", "subject", "condition"}
_SUCCESSIVE_WORDS |= {"state", "mode", "phase", "stage", "step", "task", "activity", "action"}
_SUCCESSIVE_WORDS |= {"label", "class", "behavior", "behaviour", "gesture", "status", "event"}
"""Columns whose values usually follow one another in time."""
_MAX_LONG_COLUMNS = 8
MAX_CANDIDATES = 12
MIN_ROWS = 10
_IDS_JUDGED = 20_000
_MAX_SHARE_UNNAMED = 0.05
_MIN_ROWS_PER_SOURCE = 5
_MAX_PAIRED = 4
_PROBE = 200
_MAX_LAGS = 10
_MAX_SMALL_ROUND = 7
_MIN_CHANGES = 8
_SMALL_IDS = 1024
_MAX_UNNAMED_IDS = 12

_Verdict = Literal["key", "doubtful", "no key"]


@dataclass(frozen=True, eq=False)
class Key:
    columns: tuple[Column, ...]
    """One, or two such as a robot and its joint."""
    is_evident: bool = False
    """Whether the header and the stamps show it, without a look at the measurements."""

    @property
    def name(self) -> str:
        return " and ".join(column.name for column in self.columns)

    def sources(self) -> Column:
        """The source of each row, as a category."""
        first, *others = map(_as_categories, self.columns)
        for other in others:
            names, more = first.categories or (), other.categories or ()
            pairs = first.values.astype(np.int64) * len(more) + other.values
            pairs[first.missing() | other.missing()] = -1
            used, codes = np.unique(pairs, return_inverse=True)
            labels = [
                None if n < 0 else f"{names[n // len(more)]}/{more[n % len(more)]}" for n in used
            ]
            first = categorical(self.name, codes, labels)
        return first


def may_be_long(names: Sequence[str]) -> bool:
    """Whether channels may be named in the cells, so that no column can be left unread."""
    return len(names) <= 3 or (len(names) <= _MAX_LONG_COLUMNS and any(map(is_value_name, names)))


def is_key_name(name: str) -> bool:
    return not _KEY_WORDS.isdisjoint(words_of(name)[-1:])


def find_key(
    table: Table, stamps: Times, options: ReadOptions, *, clocked: bool = True
) -> Key | None:
    """Adds a note to the table if the key's name does not say what it is, or one is in doubt.

    Without a clock, numbers are a key only under a key's name.
    """
    if options.key:
        return _named(table, options.key, stamps)
    columns = table.columns
    if len(columns) < 2:
        return None
    candidates = _candidates(columns, stamps)
    candidates = [column for column in candidates if column.name not in options.keep]
    if not clocked:
        candidates = [c for c in candidates if _is_worded(Key((c,))) or is_key_name(c.name)]
    elif evident := _evident_key(columns, stamps):
        return _with_second_column(Key((evident,), is_evident=True), candidates, columns, stamps)
    pairable = [c for c in candidates if c.categories or is_key_name(c.name)][:_MAX_PAIRED]
    keys = [*(Key((column,)) for column in candidates), *map(Key, combinations(pairable, 2))]
    doubtful = []
    for key in keys:
        verdict = _verdict(key, key.sources().values, columns, stamps)
        if verdict == "key":
            return _announced(_with_second_column(key, candidates, columns, stamps), table)
        if verdict == "doubtful":
            doubtful.append(key)
    for key in doubtful[:1]:
        table.notes.append(
            f"{key.name} may name each row's source; if so, keep the sources apart with "
            f"--key {','.join(column.name for column in key.columns)}"
        )
    return None


def _announced(key: Key, table: Table) -> Key:
    if not all(is_key_name(column.name) for column in key.columns):
        table.notes.append(
            f"{key.name} was taken to name each row's source "
            f"({some_of(key.sources().categories or ())}); if that is wrong, use --key none"
        )
    return key


def _named(table: Table, name: str, stamps: Times) -> Key | None:
    if name.lower() == "none":
        return None
    names = [name] if table.find(name) else name.split(",")
    columns = tuple(table.column_for("--key", each) for each in names)
    for column in columns:
        if not _are_whole(column.values):
            raise InputError(table.source, f"has measurements in {column.name}, the --key")
    return Key(columns, is_evident=_evident_key(table.columns, stamps) in columns)


def _evident_key(columns: list[Column], stamps: Times) -> Column | None:
    has_value = len(columns) <= _MAX_LONG_COLUMNS and any(is_value_name(c.name) for c in columns)
    for column in sorted(columns, key=lambda column: not is_key_name(column.name)):
        named = is_key_name(column.name)
        if not (column.categories or (named and column.is_number)):
            continue
        if column.categories and named and has_value and not is_value_name(column.name):
            return column
        # Events follow one another too, but they are a channel and not the names of channels.
        is_event = not _EVENT_WORDS.isdisjoint(words_of(column.name))
        may_drift = (named or has_value) and not is_event
        if (named or len(columns) == 2) and _comes_in_rounds(column, stamps, may_drift):
            return column
    return None


def _comes_in_rounds(column: Column, stamps: Times, may_drift: bool) -> bool:
    """A few keys come once at each stamp or, where their stamps may drift apart, in turn."""
    keys, stamps = column.values[:MAX_ROWS_JUDGED], stamps[:MAX_ROWS_JUDGED]
    if not 1 < len(np.unique(keys)) <= len(keys) // 3:
        return False
    order = np.lexsort((keys, stamps))
    same_stamp = stamps[order][1:] == stamps[order][:-1]
    same_key = keys[order][1:] == keys[order][:-1]
    if same_stamp.mean() > 0.3:
        return bool((same_stamp & same_key).mean() < 0.02)
    return may_drift and column.categories is not None and bool(same_key.mean() < 0.4)


def _candidates(columns: list[Column], stamps: Times) -> list[Column]:
    """Likeliest first: by name, then strings, then whole numbers."""
    steps = np.diff(stamps)
    # Only sources that are stored one after another, with the clock going back, change seldom.
    changes = 1 if (steps < 0).any() else _MIN_CHANGES
    is_even = _is_even(steps[:MAX_ROWS_JUDGED])
    named = [column for column in columns if is_key_name(column.name)]
    words = [column for column in columns if column.categories and column not in named]
    numbers = (column for column in columns if not (column.categories or is_key_name(column.name)))
    ranked = chain(
        named, words, filter(_keeps_turning, numbers) if is_even and changes > 1 else numbers
    )
    found = islice(filter(_holds_ids, ranked), MAX_CANDIDATES)
    return [c for c in found if np.count_nonzero(c.values[1:] != c.values[:-1]) >= changes]


def _is_even(steps: Times) -> bool:
    """Whether rows come one at each tick, so that the stamps tell nothing of their sources."""
    usual = steps[len(steps) // 3 :][:_PROBE].mean() if len(steps) else 0
    return bool(np.count_nonzero(np.abs(steps - usual) < usual / 2) > 0.99 * len(steps))


def _keeps_turning(column: Column) -> bool:
    """Whether whole numbers change every few rows, and are few or come round in a fixed order."""
    probe = _middle(column.values)
    if np.count_nonzero(probe[1:] != probe[:-1]) < max(1, len(probe) // 10):
        return False
    return _are_whole(probe) and (len(np.unique(probe)) <= _MAX_UNNAMED_IDS or _cycles(probe))


def _middle(values: Array) -> Array:
    return values[len(values) // 2 :][:_PROBE]


def _cycles(probe: Array) -> bool:
    """Whether values come round in a fixed order, as those of sources polled in turn do."""
    lags = np.flatnonzero(probe[2 : len(probe) // 2] == probe[0])[:_MAX_LAGS] + 2
    return any(np.count_nonzero(probe[lag:] != probe[:-lag]) < len(probe) / 20 for lag in lags)


def _holds_ids(column: Column) -> bool:
    """A few strings or whole numbers that recur, in nearly every row."""
    if not _are_whole(column.values[:_PROBE]):
        return False
    if is_value_name(column.name) or column.missing().mean() > _MAX_SHARE_UNNAMED:
        return False
    sample = column.values[:: (1 + len(column.values) // _IDS_JUDGED) | 1]
    return _are_whole(sample) and len(np.unique(sample)) <= len(sample) // _MIN_ROWS_PER_SOURCE


def _are_whole(values: Array) -> bool:
    return values.dtype.kind != "f" or not (np.floor(values) < values).any()


def _verdict(key: Key, codes: Ints, columns: list[Column], stamps: Times) -> _Verdict:
    """The less a column's name and type suggest a key, the more the rows must prove it."""
    if not np.diff(codes).any() or np.count_nonzero((codes >= 0) & (stamps != NO_STAMP)) < MIN_ROWS:
        return "no key"
    words = set(words_of(key.columns[-1].name))
    is_successive = bool(words & _SUCCESSIVE_WORDS)
    is_named = is_key_name(key.columns[-1].name) and not is_successive
    is_worded = _is_worded(key)
    turns = Interleaving(codes, stamps)
    others = [column for column in columns if column not in key.columns]
    if not (turns.takes_turns or (is_named and turns.comes_in_bursts)):
        is_suspect = is_worded and turns.comes_in_short_bursts and turns.separates(others)
        return "doubtful" if is_suspect else "no key"
    if turns.in_blocks and not (is_named or turns.stamps[0] > FIRST_DATE):
        # Trials that each count from zero look like sources that are stored one after another.
        if is_successive:
            return "no key"
        is_proven = turns.differ_in_rate or (is_worded and turns.separates(others))
        return "key" if is_proven else "doubtful"
    is_timed = turns.shares_stamps or turns.has_own_clocks or turns.in_blocks
    if not is_timed and _counts_round(key, turns):
        return "no key"
    if (is_named or is_worded) and (
        is_timed or (turns.is_fast and not words & _EVENT_WORDS and turns.is_steady)
    ):
        return "key"
    if not turns.separates(others):
        return "no key"
    if is_timed or (is_named and not words & _EVENT_WORDS):
        return "key"
    # A machine that logs one row for each step of its cycle looks the same, but is slower.
    if turns.is_fast and (is_worded or turns.is_steady):
        return "key"
    return _untimed_verdict(key, turns, others, is_successive)


def _untimed_verdict(
    key: Key, turns: Interleaving, others: list[Column], is_successive: bool
) -> _Verdict:
    """For values with which the measurements jump, though the stamps do not show sources."""
    last = key.columns[-1]
    ids = np.unique(turns.codes)
    if last.categories is None and len(ids) > _MAX_UNNAMED_IDS:
        return "no key"
    if is_successive:
        return "doubtful" if turns.is_fast else "no key"
    is_flag = last.categories is None and bool(np.isin(last.values[turns.rows], (0, 1)).all())
    # A fixed round tells nothing as a state, so nothing is lost even if its values are steps.
    is_round = last.categories is not None and _cycles(_middle(turns.codes))
    is_likely = is_round or (turns.is_fast and not is_flag)
    return "key" if is_likely and turns.separates(others, widely=True) else "doubtful"


def _counts_round(key: Key, turns: Interleaving) -> bool:
    """As a rolling counter or a cycle's phase does, whose rows come at one even pace."""
    if key.columns[-1].categories is not None or len(np.unique(turns.codes)) <= _MAX_SMALL_ROUND:
        return False
    steps = np.diff(turns.stamps)
    return bool(np.mean(np.diff(turns.codes) == 1) > 0.7 and steps.std() < 0.5 * steps.mean())


def _is_worded(key: Key) -> bool:
    """Whether it holds strings, under a name that does not suggest states."""
    last = key.columns[-1]
    return last.categories is not None and _SUCCESSIVE_WORDS.isdisjoint(words_of(last.name))


def _with_second_column(
    key: Key, candidates: list[Column], columns: list[Column], stamps: Times
) -> Key:
    """The rows of one robot may be those of several sensors, and the other way round."""
    candidates = [column for column in candidates if column not in key.columns]
    if len(key.columns) > 1 or len(columns) < 3 or not candidates:
        return key
    sources = key.sources().values
    elsewhere = sources != np.bincount(sources + 1)[1:].argmax()
    for column in candidates:
        pair, codes = Key((*key.columns, column)), _as_categories(column).values
        if _verdict(pair, np.where(elsewhere, -1, codes), columns, stamps) == "key":
            return Key(tuple(sorted(pair.columns, key=columns.index)))
    return key


def _as_categories(column: Column) -> Column:
    if column.categories is not None:
        return column
    values = column.values
    if values.dtype.kind in "iu" and 0 <= values.min() <= values.max() < _SMALL_IDS:
        ids, codes = np.arange(int(values.max()) + 1), values  # Far quicker than sorting.
    else:
        ids, codes = np.unique(values, return_inverse=True)
    names = [
        None if np.isnan(number) else str(number).removesuffix(".0") for number in ids.tolist()
    ]
    return categorical(column.name, codes, names)

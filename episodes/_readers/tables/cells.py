"""Working out what a column of text cells holds."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from episodes._arrays import Array, Ints
from episodes._errors import InputError
from episodes._phrases import counted
from episodes._readers.clock_names import unit_in
from episodes._readers.clocks import NO_STAMP
from episodes._readers.delimited.splitting import COLOUR_CODE
from episodes._readers.tables import numbers
from episodes._readers.tables.dates import parse_times
from episodes._readers.tables.table import Column, Spelling, Table, categorical
from episodes._spelling import usual_spellings, word_key

_TRUE = {"true", "t", "yes", "y", "on", "wahr", "ja", "vrai", "oui", "verdadero", "1", "1.0"}
_FALSE = {"false", "f", "no", "n", "off", "falsch", "nein", "faux", "non", "falso", "0", "0.0"}
_NOISE = rf"{COLOUR_CODE}|\x00"
_QUOTED_NUMBER = r"""^\s*(?:(?:Decimal\(|b|=)?['"])?[-+−]?[.,]?\d"""
_MAX_CODES = 20
_MAX_LASTING_CODES = 256
_MIN_RUN = 5
_SAMPLE = 200


def string_column(name: str, strings: pa.Array) -> Column:
    """Strings that were stored as such, and are symbols as they stand."""
    encoded = strings.dictionary_encode()
    codes = encoded.indices.fill_null(-1).to_numpy()
    return categorical(name, codes, encoded.dictionary.to_pylist())


def stored_column(name: str, strings: pa.Array, table: Table) -> Column:
    """Strings in a format that has types, which may yet be measurements in quotes."""
    filled = strings.filter(pc.not_equal(strings, ""))
    sample = filled[:: 1 + len(filled) // _SAMPLE]
    if not pc.any(pc.match_substring_regex(sample, _QUOTED_NUMBER)).as_py():
        return string_column(name, strings)
    column = column_from_cells(name, strings, table)
    if not column.is_number:
        return string_column(name, strings)
    is_number = pc.match_substring_regex(filled, _QUOTED_NUMBER)
    if _may_number_states(column.values[~column.missing()], len(filled.filter(is_number).unique())):
        return replace(string_column(name, strings), as_numbers=column.values)
    table.quotes_numbers = True
    return column


def _may_number_states(values: Array, spellings: int) -> bool:
    """A few whole numbers, more of them that each last, or steps such as `3.1` and `3.10`."""
    distinct = np.unique(values)
    if len(distinct) > _MAX_LASTING_CODES:
        return False
    lasts = _MIN_RUN * np.count_nonzero(np.diff(values)) < len(values)
    are_whole = bool((distinct == np.round(distinct)).all())
    return _are_codes(distinct) or (lasts and (are_whole or len(distinct) < spellings))


def column_from_cells(name: str, strings: pa.Array, table: Table) -> Column:
    """Truth values, numbers, times or else symbols. Each distinct cell is read once."""
    spelling = table.spelling or Spelling()
    if spelling.decimal != "," and (plain := numbers.plain_numbers(strings)) is not None:
        return Column(name, plain)
    encoded = strings.fill_null("").dictionary_encode()
    codes = encoded.indices.to_numpy()
    texts = pc.utf8_trim_whitespace(pc.replace_substring_regex(encoded.dictionary, _NOISE, ""))
    absent = pc.is_in(pc.utf8_lower(texts), pa.array(numbers.MISSING_VALUE)).to_numpy(False)
    present = texts.filter(pa.array(~absent))
    if not len(present) and not _has_symbols(texts):
        return Column(name, np.full(len(codes), np.nan))
    rows = np.where(absent, -1, np.cumsum(~absent) - 1)[codes]
    if (truths := _truth_values(present)) is not None:
        return Column(name, _spread(truths, rows))
    if times := parse_times(name, present, spelling.date_order):
        return replace(times, values=np.append(times.values, NO_STAMP)[rows])
    present = numbers.unquoted(present)
    values = numbers.parse_numbers(present, _decimal(name, present, spelling, table.source))
    failed = np.isnan(values)
    cells = strings if failed.any() and not failed.all() else None
    uses = np.bincount(rows[rows >= 0], minlength=len(present))
    if not _are_measurements(values[~failed], int(uses[~failed].sum()), int(uses[failed].sum())):
        return replace(_symbols(name, codes, texts.to_pylist()), cells=cells)
    note = None
    if failed.any():
        example = present[int(failed.argmax())].as_py()
        count = counted(int(uses[failed].sum()), "cell")
        note = f"{name}: {count} such as {example!r:.40} read as missing, not being a number"
    unit = unit_in(numbers.shared_unit(present) or "")
    return Column(name, _spread(values, rows), unit=unit, cells=cells, note=note)


def _has_symbols(texts: pa.Array) -> bool:
    return any(text.lower() not in numbers.MISSING_TEXT for text in texts.to_pylist())


def _spread(values: Array, rows: Ints) -> Array:
    """The value of each row, where -1 is a missing one."""
    return values[rows] if rows.min(initial=0) >= 0 else np.append(values, np.nan)[rows]


def _truth_values(present: pa.Array) -> Array | None:
    if not 0 < len(present) <= 12:
        return None
    words = [text.lower() for text in present.to_pylist()]
    if not set(words) <= _TRUE | _FALSE or not any(word.isalpha() for word in words):
        return None
    # Letters may be any states, such as the gears F and N, unless they are the usual pairs.
    letters = {word for word in words if len(word) == 1 and word.isalpha()}
    if letters not in (set(), {"t", "f"}, {"y", "n"}):
        return None
    return np.array([word in _TRUE for word in words])


def _decimal(name: str, present: pa.Array, spelling: Spelling, source: object) -> str:
    if spelling.decimal:
        return spelling.decimal
    sample = present[:5000].to_pylist()
    if mark := numbers.decimal_mark(sample):
        return mark
    doubtful = next(filter(numbers.is_grouped_by_comma, sample), None)
    if doubtful is None or spelling.delimiter == ",":
        return "."
    if spelling.delimiter == ";":
        return ","
    cause = f"has {doubtful} in {name}, whose comma may mark decimals or thousands; use --decimal"
    raise InputError(source, cause)


def _are_measurements(distinct: Array, number_rows: int, other_rows: int) -> bool:
    """Words among a few whole numbers are states; among measurements they are mistakes."""
    if number_rows <= other_rows or not number_rows:
        return False
    return other_rows <= 1 or not _are_codes(distinct)


def _are_codes(distinct: Array) -> bool:
    return len(distinct) <= _MAX_CODES and bool((distinct == np.round(distinct)).all())


def _symbols(name: str, codes: Ints, texts: list[str]) -> Column:
    uses: Counter[str] = Counter()
    for text, count in zip(texts, np.bincount(codes, minlength=len(texts)).tolist(), strict=True):
        uses[text] += count
    usual = usual_spellings(uses)
    labels = [None if word_key(usual[t]) in numbers.MISSING_TEXT else usual[t] for t in texts]
    return categorical(name, codes, labels)

"""One channel's values as they arrive, batch after batch."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from episodes._arrays import Array, Ints
from episodes._readers.ros.decoding.columns import Column, FieldNames


@dataclass
class Series:
    source: FieldNames
    parts: list[Column] = field(default_factory=list)
    is_keyed: bool = False
    """Whether it follows an array's element by name."""
    ages: Ints | None = None
    """For events that are reported late: by how many nanoseconds each precedes its message."""

    def rows(self) -> Ints:
        return np.concatenate([part.rows for part in self.parts])

    def values(self) -> tuple[Array, tuple[str, ...] | None]:
        """With sorted categories, if any value is a string."""
        if all(part.categories is None for part in self.parts):
            return np.concatenate([part.values for part in self.parts]), None
        texts: list[str] = []
        indices = []
        for part in self.parts:
            own, used = _as_strings(part)
            indices.append(own + len(texts))
            texts += used
        # Diagnostics write their measurements as text.
        if self.source[-2:] == ("values", "value") and (found := _as_numbers(texts)):
            return np.array(found)[np.concatenate(indices)], None
        categories = tuple(sorted(set(texts)))
        numbers = {text: number for number, text in enumerate(categories)}
        codes = np.array([numbers[text] for text in texts], np.int32)
        return codes[np.concatenate(indices)], categories


def _as_strings(part: Column) -> tuple[Ints, list[str]]:
    """Codes, and the strings that occur: a part may share its categories with others."""
    if part.categories is not None and len(part.categories) == 1:
        return part.values, list(part.categories)
    distinct, codes = np.unique(part.values, return_inverse=True)
    spell = str if part.categories is None else part.categories.__getitem__
    return codes, list(map(spell, distinct.tolist()))


def _as_numbers(texts: list[str]) -> list[float] | None:
    """Numbers, if that is what all are, with the same unit after each or none."""
    with suppress(ValueError):
        return list(map(float, texts))
    numbers, units = [], set()
    try:
        for text in texts:
            number, *unit = text.split(maxsplit=1) or ["nan"]
            numbers.append(float(number))
            units.update(unit)
    except ValueError:
        return None
    return numbers if len(units) < 2 else None

"""One channel's values as they arrive, batch after batch."""

from dataclasses import dataclass, field

import numpy as np

from episodes._arrays import Array, Ints
from episodes._readers.ros.decoding.columns import Column, FieldNames


@dataclass
class Series:
    source: FieldNames
    parts: list[Column] = field(default_factory=list)

    def rows(self) -> Ints:
        return np.concatenate([part.rows for part in self.parts])

    def values(self) -> tuple[Array, tuple[str, ...] | None]:
        """With sorted categories, if any value is a string."""
        if all(part.categories is None for part in self.parts):
            return np.concatenate([part.values for part in self.parts]), None
        parts = [_as_strings(part) for part in self.parts]
        categories = tuple(sorted({name for _, names in parts for name in names.values()}))
        numbers = {name: number for number, name in enumerate(categories)}
        codes = np.concatenate([_recoded(own, names, numbers) for own, names in parts])
        # Diagnostics write their measurements as text.
        if self.source[-2:] == ("values", "value") and (found := _as_numbers(categories)):
            return np.array(found)[codes], None
        return codes, categories


def _as_strings(part: Column) -> tuple[Ints, dict[int, str]]:
    """Codes, and the strings of those that occur: a part may share its categories with others."""
    if part.categories is None:
        distinct, codes = np.unique(part.values, return_inverse=True)
        return codes, dict(enumerate(map(str, distinct.tolist())))
    used = [0] if len(part.categories) == 1 else set(part.values.tolist())
    return part.values, {code: part.categories[code] for code in used}


def _recoded(codes: Ints, names: dict[int, str], numbers: dict[str, int]) -> Ints:
    table = np.zeros(max(names) + 1, np.int32)
    table[list(names)] = [numbers[name] for name in names.values()]
    return table[codes]


def _as_numbers(texts: tuple[str, ...]) -> list[float] | None:
    """Numbers, if that is what all are, with the same unit after each or none."""
    words = [text.split(maxsplit=1) or ["nan"] for text in texts]
    if len({each[1] for each in words if len(each) > 1}) > 1:
        return None
    try:
        return [float(each[0]) for each in words]
    except ValueError:
        return None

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
        categories = tuple(sorted({name for _, names in parts for name in names}))
        numbers = {name: number for number, name in enumerate(categories)}
        codes = np.concatenate(
            [np.array([numbers[name] for name in names], np.int32)[own] for own, names in parts]
        )
        # Diagnostics write their measurements as text.
        if self.source[-2:] == ("values", "value") and (found := _as_numbers(categories)):
            return np.array(found)[codes], None
        return codes, categories


def _as_strings(part: Column) -> tuple[Ints, list[str]]:
    """Indices, and only those strings that they use."""
    if part.categories is not None and len(part.categories) == 1:
        return part.values, list(part.categories)
    distinct, codes = np.unique(part.values, return_inverse=True)
    if part.categories is None:
        return codes, [str(value) for value in distinct.tolist()]
    return codes, [part.categories[code] for code in distinct.tolist()]


def _as_numbers(texts: tuple[str, ...]) -> list[float] | None:
    """Numbers, if that is what all are, with the same unit after each or none."""
    words = [text.split(maxsplit=1) or ["nan"] for text in texts]
    if len({each[1] for each in words if len(each) > 1}) > 1:
        return None
    try:
        return [float(each[0]) for each in words]
    except ValueError:
        return None

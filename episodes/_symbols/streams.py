"""Symbol streams: all that experts see of a log."""

from dataclasses import dataclass

from episodes._arrays import Ints


@dataclass(frozen=True, eq=False)
class Streams:
    """Sequences of small integers over the same steps.

    `symbols[k]` is stream `names[k]`. Its symbols below `sizes[k]` mean the same in every log of
    a model; larger ones were not seen in learning. `lines` are the first steps of a text's lines,
    for the one method that is allowed to know them.
    """

    symbols: Ints
    names: tuple[str, ...]
    sizes: tuple[int, ...]
    lines: Ints | None = None

    @property
    def steps(self) -> int:
        return self.symbols.shape[1]

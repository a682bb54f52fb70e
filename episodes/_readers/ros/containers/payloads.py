"""The bytes of many messages in one buffer, so that no message costs a Python object."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Array, Bools, Ints


@dataclass(frozen=True, eq=False)
class Payloads:
    buffer: bytes
    starts: Ints
    sizes: Ints

    @classmethod
    def of(cls, payloads: Sequence[bytes]) -> "Payloads":
        sizes = np.fromiter(map(len, payloads), np.int64, len(payloads))
        return cls(b"".join(payloads), np.cumsum(sizes) - sizes, sizes)

    def __len__(self) -> int:
        return len(self.sizes)

    def __iter__(self) -> Iterator[bytes]:
        spans = map(slice, self.starts.tolist(), (self.starts + self.sizes).tolist())
        return map(self.buffer.__getitem__, spans)

    def __getitem__(self, index: int) -> bytes:
        return self.buffer[self.starts[index] : self.starts[index] + self.sizes[index]]

    def take(self, chosen: Ints | Bools | slice) -> "Payloads":
        """Some of them, in the same buffer."""
        return Payloads(self.buffer, self.starts[chosen], self.sizes[chosen])

    def packed(self) -> bytes | memoryview:
        """A copy of them end to end, which does not keep the rest of the buffer in memory."""
        size = int(self.sizes[0])
        if len(self) > 1 and size and (self.sizes == size).all():
            return records_at(self.buffer, self.starts, np.dtype(f"V{size}")).view(np.uint8).data
        return b"".join(self)


def records_at(data: bytes, offsets: Ints, layout: np.dtype[np.void]) -> Array:
    """The fields that lie at each offset."""
    size = layout.itemsize
    at_each_byte: Array = np.ndarray((max(len(data) - size + 1, 0),), f"V{size}", data, 0, (1,))
    return at_each_byte[offsets].view(layout)

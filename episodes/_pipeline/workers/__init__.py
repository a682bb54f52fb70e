"""Where the work on each log is done: in this process, in local ones, or on a cluster."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

from threadpoolctl import threadpool_limits

Task = Callable[[Any], Any]


class Died:
    """The answer for an item whose worker died."""


class Workers(Protocol):
    def map(self, task: Task, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Each item's index and answer, in any order. What a task raises is raised here."""

    def close(self) -> None:
        """Stop at once, whatever is running."""


class InProcess:
    def map(self, task: Task, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        # One BLAS thread, as in a worker: sums then round alike wherever they are computed.
        with threadpool_limits(1, user_api="blas"):
            yield from enumerate(map(task, items))

    def close(self) -> None:
        pass

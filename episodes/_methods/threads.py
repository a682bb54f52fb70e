"""Running kernels side by side, which they allow by releasing the GIL."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")

_NAME = "episodes-kernel"
_MAX_THREADS = 8  # Each holds a stream's working memory.


def in_threads(work: Callable[[_Task], _Answer], tasks: Iterable[_Task]) -> Iterator[_Answer]:
    """Like `map`: the answers come in the order of the tasks. Nested calls share no work."""
    tasks = list(tasks)
    threads = min(len(tasks), _allowed(), _MAX_THREADS)
    if threads < 2 or threading.current_thread().name.startswith(_NAME):
        yield from map(work, tasks)
        return
    with ThreadPoolExecutor(threads, _NAME) as pool:
        yield from pool.map(work, tasks)


def one_blas_thread() -> AbstractContextManager[object]:
    """BLAS threads would only spin beside ours, and their number would change how sums round."""
    return _libraries().limit(limits=1, user_api="blas")


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


def _allowed() -> int:
    """Workers that share a machine are each given their share in this variable."""
    share = os.environ.get("OMP_NUM_THREADS", "")
    return int(share) if share.isdecimal() else os.cpu_count() or 1

"""Worker processes on this machine.

They are loky's, which do not import the caller's script and so need no `__main__` guard. Each has
an executor of its own, because an executor that loses one process loses all its tasks.
"""

import os
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

import cloudpickle
import loky

from episodes._pipeline.workers import Died, Task

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_BATCH_SECONDS = 0.3
_MAX_BATCH = 32
"""Quick items go out several at a time, or the workers would wait for each round trip."""

_task: Task
"""In a worker, what it does to each item. It may hold a model, so it is sent only once."""


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._executors: dict[int, loky.ProcessPoolExecutor] = {}

    def map(self, task: Task, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        pickled = cloudpickle.dumps(task)
        briefed: set[int] = set()
        running: dict[Future[Any], tuple[int, range, float]] = {}
        waiting = range(len(items))

        def feed(worker: int, size: int) -> None:
            nonlocal waiting
            # Batches shrink towards the end, so that the workers finish together.
            size = max(min(size, len(waiting) // (2 * self._count)), 1)
            places, waiting = waiting[:size], waiting[size:]
            if places:
                batch = [items[place] for place in places]
                future = self._submit(worker, None if worker in briefed else pickled, batch)
                briefed.add(worker)
                running[future] = worker, places, time.monotonic()

        for worker in range(self._count):
            feed(worker, 1)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                worker, places, began = running.pop(future)
                died = isinstance(future.exception(), BrokenExecutor)
                if died:
                    self._executors.pop(worker).shutdown(kill_workers=True)
                    briefed.discard(worker)
                quick = not died and time.monotonic() - began < _BATCH_SECONDS
                feed(worker, min(2 * len(places), _MAX_BATCH) if quick else len(places) // 2)
                answers = [Died()] * len(places) if died else future.result()
                yield from zip(places, answers, strict=True)

    def _submit(self, worker: int, task: bytes | None, batch: list[Any]) -> Future[Any]:
        if worker not in self._executors:
            self._executors[worker] = loky.ProcessPoolExecutor(
                1, initializer=_start, initargs=(os.getpid(),), env=_ONE_THREAD
            )
        try:
            return self._executors[worker].submit(_work, task, batch)
        except BrokenExecutor as error:  # It died while idle.
            future: Future[Any] = Future()
            future.set_exception(error)
            return future

    def close(self) -> None:
        while self._executors:
            self._executors.popitem()[1].shutdown(kill_workers=True)


def _start(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on.
    threading.Thread(target=_die_with, args=(parent,), daemon=True).start()


def _die_with(parent: int) -> None:
    while os.name != "posix" or os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def _work(task: bytes | None, batch: list[Any]) -> list[Any]:
    global _task
    if task is not None:
        _task = cloudpickle.loads(task)
    return [_task(item) for item in batch]

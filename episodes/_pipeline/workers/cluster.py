"""Workers of a dask.distributed cluster."""

import asyncio
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import cloudpickle

from episodes._errors import EpisodesError, SettingsError
from episodes._pipeline.keys import code_stamp
from episodes._pipeline.workers import Died, Task

try:
    import distributed
    from distributed.comm.core import CommClosedError
except ImportError:
    raise SettingsError(
        "--scheduler needs dask.distributed: install the extra `cluster` "
        "(pip install '.[cluster]' in the checkout, or pip install distributed)"
    ) from None

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 120
"""How long a cluster may be without workers, as while it restarts them."""
_POLL_SECONDS = 5
_TIMEOUTS = (TimeoutError, asyncio.TimeoutError)
"""These are one class only from Python 3.11 on."""


class ClusterWorkers:
    def __init__(self, address: str, shared: Sequence[Path]) -> None:
        """Connect, and make sure that workers run this code and see the `shared` paths."""
        self._address = address
        try:
            self._client: Any = distributed.Client(  # type: ignore[no-untyped-call]
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise SettingsError(f"--scheduler: cannot connect to {address}: {error}") from None
        try:
            with self._connected():
                self._check(shared)
        except BaseException:
            self.close()
            raise

    def _check(self, shared: Sequence[Path]) -> None:
        self._await_workers()
        for worker, answer in self._client.run(_look, shared, on_error="return").items():
            if isinstance(answer, Exception) or answer[0] != code_stamp():
                raise EpisodesError(f"worker {worker} lacks this version of robot-episodes")
            if answer[1]:
                raise EpisodesError(
                    f"worker {worker} cannot see {answer[1][0]}; share that storage"
                )

    def _await_workers(self) -> int:
        """The number of threads that the cluster has."""
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
        except _TIMEOUTS:
            raise EpisodesError(f"the scheduler at {self._address} has no workers") from None
        return sum(self._client.nthreads().values())

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cut_off = isinstance(error, CommClosedError | CancelledError)
            if cut_off or self._client.status != "running":
                raise EpisodesError(
                    f"lost the scheduler at {self._address}; the same command carries on from here"
                ) from error
            raise

    def map(self, task: Task, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        with self._connected():
            yield from self._map(task, items)

    def _map(self, task: Task, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        # A task rather than scattered data, so that the scheduler can remake it if a worker dies.
        sent = self._client.submit(cloudpickle.loads, cloudpickle.dumps(task), pure=False)
        waiting = enumerate(items)
        running: dict[Any, int] = {}
        while True:
            room = 4 * self._await_workers() - len(running)
            for index, item in islice(waiting, max(room, 0 if running else 1)):
                packed = cloudpickle.dumps(item)  # Dask would look inside a tuple for tasks.
                running[self._client.submit(_work, sent, packed, pure=False)] = index
            if not running:
                return
            for future in self._finished(list(running)):
                yield running.pop(future), self._answer(future)

    def _finished(self, futures: list[Any]) -> list[Any]:
        try:
            with self._client.as_current():
                wait: Any = distributed.wait
                return list(
                    wait(futures, timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED").done
                )
        except _TIMEOUTS:
            return []

    def _answer(self, future: Any) -> Any:
        try:
            return future.result()
        except distributed.KilledWorker:
            return Died()

    def close(self) -> None:
        self._client.close()


def _look(shared: Sequence[Path]) -> tuple[str, list[Path]]:
    return code_stamp(), [path for path in shared if not path.exists()]


def _work(task: Task, item: bytes) -> Any:
    return task(cloudpickle.loads(item))

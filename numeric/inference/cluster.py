"""Running many independent fits on a Dask cluster."""

import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from importlib.util import find_spec
from typing import TYPE_CHECKING, TypeVar

from numeric.errors import InputError

if TYPE_CHECKING:
    from distributed import Client, Future

Task = TypeVar("Task")
Result = TypeVar("Result")

CONNECT_SECONDS = 10
WORKERLESS_SECONDS = 30.0  # long enough for a worker that died to be started again
POLL_SECONDS = 1.0


def on_cluster(
    function: Callable[[Task], Result], tasks: Sequence[Task], scheduler: str
) -> Generator[Result, None, None]:
    """The results in order. Not by joblib's backend, which quietly works here while the cluster has only one thread."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask. Install it with: pip install distributed") from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as fault:
        raise InputError(f"cannot reach the Dask scheduler at {scheduler}: {fault}") from None
    with client:
        try:
            _check_workers(client, scheduler)
            for future in client.map(function, tasks, key="byparts", pure=False):
                _wait_for(future, client)
                yield future.result()
        except (KilledWorker, CancelledError, OSError) as fault:
            raise InputError(f"the Dask cluster at {scheduler} failed before the work was done: {fault}") from None


def _check_workers(client: "Client", scheduler: str) -> None:
    try:
        client.wait_for_workers(1, timeout=WORKERLESS_SECONDS)
    except TimeoutError:
        raise InputError(f"the Dask scheduler at {scheduler} has no workers. Start some with `dask worker`.") from None
    for worker, found in client.run(find_spec, "numeric").items():
        if found is None:
            raise InputError(f"the Dask worker at {worker} does not have byparts. Install it on every worker.")


def _wait_for(future: "Future", client: "Client") -> None:
    """Wait until a task has ended. Dask by itself would wait for ever on a cluster that has lost its workers."""
    last_seen = time.monotonic()
    while not future.done():
        try:
            future.exception(timeout=POLL_SECONDS)
        except TimeoutError:
            if client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > WORKERLESS_SECONDS:
                raise ConnectionError("it has lost all its workers.") from None

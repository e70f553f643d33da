"""Running many independent fits: on this machine's cores, or on a Dask cluster."""

import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any, TypeVar

from numeric.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]  # called with (done, total)


def run_all(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Result]:
    """The results in the order of the tasks. By default every core works."""
    from joblib import Parallel, cpu_count, delayed

    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be 1 or more, not {jobs}.")
    results: list[Result] = []
    with _backend(scheduler), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it counts the tasks that Ctrl-C cancelled
        workers = -1 if scheduler else max(min(jobs or cpu_count(), len(tasks)), 1)
        parallel = Parallel(workers, return_as="generator", batch_size=1)
        with closing(parallel(delayed(function)(task) for task in tasks)) as finished:
            for result in finished:
                results.append(result)
                if progress:
                    progress(len(results), len(tasks))
    return results


@contextmanager
def _backend(scheduler: str | None) -> Iterator[Any]:
    from joblib import parallel_config

    if scheduler is None:
        with parallel_config("loky", initializer=_leave_interrupts_to_parent):
            yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask. Install it with: pip install 'byparts[dask]'") from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError, RuntimeError) as fault:
        raise InputError(f"cannot reach the Dask scheduler at {scheduler}: {fault}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=30)
        except TimeoutError:
            raise InputError(
                f"the Dask scheduler at {scheduler} has no workers. Start some with `dask worker`."
            ) from None
        with parallel_config("dask"):
            yield


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and each would print a traceback

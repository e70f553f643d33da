"""Running many independent fits: on this machine's cores, or on a Dask cluster."""

import signal
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from pickle import PicklingError
from typing import TypeVar

from numeric.errors import InputError
from numeric.inference.cluster import on_cluster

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
    if jobs is not None and jobs < 1:
        raise InputError(f"the number of jobs must be 1 or more, not {jobs}.")
    results: list[Result] = []
    running = on_cluster(function, tasks, scheduler) if scheduler else _on_cores(function, tasks, jobs)
    with closing(running) as done:
        for result in done:
            results.append(result)
            if progress:
                progress(len(results), len(tasks))
    return results


def _on_cores(
    function: Callable[[Task], Result], tasks: Sequence[Task], jobs: int | None
) -> Generator[Result, None, None]:
    from joblib import Parallel, cpu_count, delayed, parallel_config
    from joblib.externals.loky.process_executor import TerminatedWorkerError

    workers = max(min(jobs or cpu_count(), len(tasks)), 1)
    with parallel_config("loky", initializer=_leave_interrupts_to_parent), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="joblib")  # it counts the tasks that Ctrl-C cancelled
        try:
            yield from Parallel(workers, return_as="generator", batch_size=1)(delayed(function)(task) for task in tasks)
        except TerminatedWorkerError:
            raise InputError("a worker process died, perhaps for lack of memory. Use fewer, as in --jobs 1.") from None
        except (BrokenExecutor, PicklingError) as fault:
            cause = str(fault.__cause__ or fault).strip('"\n').splitlines()[-1]  # the end of a remote traceback
            raise InputError(f"the work cannot pass between processes ({cause}). Use one, as in --jobs 1.") from None


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and each would print a traceback

"""Run one function on many jobs: here, in local processes, or on a Dask cluster."""

import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from symdyn_cli.errors import LimitError, SymdynError
from symdyn_cli.tasks.advice import refusals

WINDOWS_PROCESSES = 61  # the most that it can wait for
Job = TypeVar("Job")
Result = TypeVar("Result")


def _outcome(function: Callable[[Job], Result], job: Job) -> Result | SymdynError:
    try:
        with refusals():
            return function(job)
    except SymdynError as error:
        return error.portable()


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    scheduler: str | None = None

    def map(
        self, function: Callable[[Job], Result], jobs: Sequence[Job]
    ) -> Iterator[tuple[int, Result | SymdynError]]:
        """Each job's index with its result or its refusal, as they finish."""
        task = partial(_outcome, function)
        if self.scheduler is not None:
            from symdyn_cli.tasks.clusters import on_cluster

            return on_cluster(task, jobs, self.scheduler)
        if (count := min(self.jobs, len(jobs))) > 1:
            return _in_processes(
                task, jobs, min(count, WINDOWS_PROCESSES) if sys.platform == "win32" else count
            )
        return enumerate(map(task, jobs))


def _leave_signals_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _in_processes(task: Callable[[Any], Any], jobs: Sequence[Any], count: int) -> Iterator[tuple[int, Any]]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from concurrent.futures.process import BrokenProcessPool

    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, initializer=_leave_signals_to_parent)
    try:
        futures = {pool.submit(task, job): index for index, job in enumerate(jobs)}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except BrokenProcessPool:
        raise LimitError(
            "A worker process died, perhaps at the limit of this machine's memory.", "Lower -j."
        ) from None
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)

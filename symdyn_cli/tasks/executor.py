"""Run one function on many jobs: here, in local processes, or on a Dask cluster."""

import signal
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from symdyn_cli import limits
from symdyn_cli.errors import InputError, LimitError, SymdynError
from symdyn_cli.tasks.advice import refusals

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
            return _on_cluster(task, jobs, self.scheduler)
        if min(self.jobs, len(jobs)) > 1:
            return _in_processes(task, jobs, min(self.jobs, len(jobs)))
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


def _on_cluster(task: Callable[[Any], Any], jobs: Sequence[Any], address: str) -> Iterator[tuple[int, Any]]:
    """The scheduler hands the jobs of a lost worker to another."""
    place = f"--scheduler {address}"
    try:
        import distributed
    except ImportError:
        raise InputError(
            "Dask is not installed.", 'Install the cluster extra: pip install ".[cluster]"', place
        ) from None
    try:
        client = distributed.Client(address, timeout=limits.CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            "No Dask scheduler answers there.", "Start one with `dask scheduler`, or use -j.", place
        ) from None
    with client:
        pending = {client.submit(task, job, pure=False): index for index, job in enumerate(jobs)}
        last_seen = time.monotonic()
        while pending:
            for future in [future for future in pending if future.done()]:
                yield pending.pop(future), _fetched(future, place)
            time.sleep(0.05)
            last_seen = time.monotonic() if _has_workers(client) else last_seen
            if time.monotonic() - last_seen > limits.WORKER_SECONDS:
                hint = "Start one with `dask worker ADDRESS`."
                raise InputError(f"The cluster has had no worker for {limits.WORKER_SECONDS} s.", hint, place)


def _has_workers(client: Any) -> bool:
    try:
        return client.status == "running" and bool(client.nthreads())
    except OSError:
        return False


def _fetched(future: Any, place: str) -> Any:
    try:
        return future.result()
    except Exception as error:  # whatever went wrong there, it must not end the other jobs
        hint = "Each worker needs this version of symdyn-cli, and enough memory."
        return InputError(f"The job failed on the cluster: {type(error).__name__}: {error}", hint, place)

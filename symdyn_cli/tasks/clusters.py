"""Jobs on a Dask cluster, whose scheduler may fall silent at any moment."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from typing import Any

from symdyn_cli import limits
from symdyn_cli.errors import InputError
from symdyn_cli.version import __version__

_WORKER_HINT = "Each worker needs this version of symdyn-cli, and enough memory."


def on_cluster(task: Callable[[Any], Any], jobs: Sequence[Any], address: str) -> Iterator[tuple[int, Any]]:
    """The scheduler hands the jobs of a lost worker to another."""
    place = f"--scheduler {address}"
    client = _connected(address, place)
    try:
        checked = partial(_on_worker, __version__, place, task)
        pending = {client.submit(checked, job, pure=False): index for index, job in enumerate(jobs)}
        last_seen = time.monotonic()
        while pending:
            done = [future for future in pending if future.done()]
            if _workers(client, place):
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > limits.WORKER_SECONDS:
                hint = "Start one with `dask worker ADDRESS`."
                raise InputError(f"The cluster has had no worker for {limits.WORKER_SECONDS} s.", hint, place)
            for future in done:
                yield pending.pop(future), _fetched(client, future, place)
            time.sleep(0.05)
    finally:
        with suppress(Exception):
            _started(client.close).result(2)


def _on_worker(version: str, place: str, task: Callable[[Any], Any], job: Any) -> Any:
    if version != __version__:
        cause = f"A worker has symdyn-cli {__version__}, and this is {version}."
        return InputError(cause, _WORKER_HINT, place)
    return task(job)


def _started(call: Callable[[], Any]) -> Future[Any]:
    """In a thread that can be left behind, since Dask's own time limits miss a peer that never answers."""
    outcome = Future[Any]()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome


def _connected(address: str, place: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "Dask is not installed.",
            "Install it with `pip install distributed`, or the cluster extra.",
            place,
        ) from None
    for name in ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)  # they print a traceback for each lost message
    connect = partial(distributed.Client, address, timeout=limits.CONNECT_SECONDS, set_as_default=False)
    try:
        return _started(connect).result(limits.CONNECT_SECONDS)
    except (OSError, ValueError, TypeError):
        raise InputError(
            "No Dask scheduler answers there.", "Start one with `dask scheduler`, or use -j.", place
        ) from None


def _workers(client: Any, place: str) -> int:
    with suppress(Exception):
        if client.status == "running":
            return len(_started(client.nthreads).result(limits.WORKER_SECONDS))
    raise InputError("The Dask scheduler has stopped answering.", "Start it again, or use -j.", place)


def _fetched(client: Any, future: Any, place: str) -> Any:
    outcome = _started(future.result)
    while not wait([outcome], timeout=1).done:  # a large result takes its time
        _workers(client, place)
    if (error := outcome.exception()) is None:
        return outcome.result()
    return InputError(f"The job failed on the cluster: {type(error).__name__}: {error}", _WORKER_HINT, place)

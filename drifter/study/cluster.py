"""Tasks on Dask distributed."""

from __future__ import annotations

import logging
import os
import signal
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drifter.errors import InputError
from drifter.ocean.files.catalogue import ReadOptions
from drifter.scenario.model import Scenario
from drifter.store.names import CHECKPOINT
from drifter.study.progress import say
from drifter.study.tasks import DriftTask, TaskResult, track_on_worker

if TYPE_CHECKING:
    from distributed import Client

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_LOOKS = 0.1  # and more when there are many tasks to look at
_SECONDS_BETWEEN_COUNTS = 2  # of the workers
# Ctrl-C reaches every process of a terminal. Workers leave it to the run, which stops them without their tracebacks.
_LEAVE_CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"


@contextmanager
def connected(workers: int | None, client: Client | str | None) -> Iterator[Client]:
    """A local cluster, the scheduler at an address, or the user's own client, which is left open."""
    import dask
    from distributed import Client

    with ExitStack() as stack:
        if workers:
            stack.enter_context(_process_restored())
            # A worker's memory is checked beforehand and cannot be spilled, and a killed one must never fail the run.
            stack.enter_context(dask.config.set({"distributed.scheduler.allowed-failures": 10}))
            with ThreadPoolExecutor(1) as starter:  # Ctrl-C waits for the start, so that all of it is closed again
                client = starter.submit(_start_local, workers, stack).result()
        elif isinstance(client, str):
            stack.enter_context(_client_silenced())
            try:
                client = stack.enter_context(Client(client, timeout=_SECONDS_TO_CONNECT, set_as_default=False))
            except (OSError, ValueError) as error:
                raise InputError(
                    f"no Dask scheduler answers at {client}", str(error), "Start it first, or use `workers=N`."
                ) from None
        assert client is not None and not isinstance(client, str)
        yield client


def _start_local(workers: int, stack: ExitStack) -> Client:
    """In a thread of its own, whose deafness to Ctrl-C the workers inherit: they have it before they load anything."""
    from multiprocessing import resource_tracker

    from distributed import Client, LocalCluster

    if hasattr(signal, "pthread_sigmask"):
        # It tidies up after a hurried end, and need not say so.
        os.environ["PYTHONWARNINGS"] = f"{os.environ.get('PYTHONWARNINGS', '')},ignore:resource_tracker".lstrip(",")
        resource_tracker.ensure_running()  # which would lift the mask, if it started later
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    cluster = LocalCluster(
        n_workers=workers,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        threads_per_worker=1,
        memory_limit=0,
        dashboard_address=None,
        preload=[_LEAVE_CTRL_C],
        silence_logs=logging.CRITICAL,
    )
    return stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))


@contextmanager
def _client_silenced() -> Iterator[None]:
    """A client that loses its scheduler logs tracebacks, where the run has one message."""
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched", "core")]
    levels = [logger.level for logger in loggers]
    try:
        for logger in loggers:
            logger.setLevel(logging.CRITICAL + 1)
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


@contextmanager
def _process_restored() -> Iterator[None]:
    """A local cluster sets its workers' environment in this process, and leaves its log handlers behind."""
    environment = dict(os.environ)
    loggers = [logging.getLogger(f"distributed.{name}") for name in ("scheduler", "nanny", "worker")]
    handlers = [list(logger.handlers) for logger in loggers]
    try:
        yield
    finally:
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
        for logger, own in zip(loggers, handlers, strict=True):
            logger.handlers = own


def _lost() -> InputError:
    return InputError(
        "the Dask scheduler was lost, or cancelled the run's tasks",
        "The checkpoints are kept. Go on with `resume=True`, on a cluster that is running or without one.",
    )


@contextmanager
def _asking(client: Client) -> Iterator[None]:
    """What a client raises without its scheduler depends on how far it has got with noticing."""
    if client.status != "running":
        raise _lost()
    try:
        yield
    except Exception as error:
        if client.status != "running" or isinstance(error, OSError | CancelledError):
            raise _lost() from None
        raise


def _workers(client: Client) -> int:
    with _asking(client):
        return len(client.nthreads())


class _Headcount:
    """Says when the cluster has been without workers for two counts in a row, and when some have come."""

    def __init__(self, client: Client) -> None:
        self._client, self._due, self._empty = client, 0.0, 0

    def take(self) -> None:
        if time.monotonic() < self._due:
            return
        workers = _workers(self._client)
        if workers and self._empty >= 2:
            say("the cluster has workers now")
        self._due, self._empty = time.monotonic() + _SECONDS_BETWEEN_COUNTS, 0 if workers else self._empty + 1
        if self._empty == 2:
            say("waiting for workers: the Dask scheduler has none")


def slots(client: Client) -> int:
    """How many tasks to plan for. A cluster that is still starting up is taken to get at least two workers."""
    return _workers(client) or 2


def track_all(
    client: Client,
    jobs: Mapping[DriftTask, tuple[Scenario, dict[str, str], ReadOptions]],
    threads: int,
    folder: Path,
    progress: Callable[[DriftTask, float], None],
) -> Iterator[tuple[DriftTask, TaskResult]]:
    """The tasks, as they finish."""
    from distributed import KilledWorker

    for stale in (folder / CHECKPOINT).glob("wanted-" + "[0-9a-f]" * 32):
        stale.unlink()
    token = folder / CHECKPOINT / f"wanted-{uuid.uuid4().hex}"
    token.touch()
    waiting, headcount = {}, _Headcount(client)
    try:
        with _asking(client):
            for number, (task, job) in enumerate(jobs.items()):
                waiting[client.submit(_task, _Parcel(*job, task, threads, token), pure=False, priority=-number)] = task
        while waiting:
            time.sleep(_SECONDS_BETWEEN_LOOKS * (1 + len(waiting) / 100))
            headcount.take()
            for future, task in list(waiting.items()):
                if future.done():
                    with _asking(client):
                        failure = future.exception()
                        result = None if failure else future.result()
                    if result is None:  # the task's own error, which may be an OSError too
                        raise _lost() if isinstance(failure, CancelledError) else failure
                    yield waiting.pop(future), result
                else:
                    progress(task, task.particles_done())
    except KilledWorker:
        raise InputError(
            "workers died again and again on the same task",
            "They may lack memory. Give them more, or use fewer, and go on with `resume=True`.",
        ) from None
    finally:
        token.unlink(missing_ok=True)
        with suppress(InputError), _asking(client):
            client.cancel(list(waiting))


class _Parcel:
    """Keeps Dask from looking inside the arguments, where it would take a lazy ocean for something to compute."""

    def __init__(self, *arguments: Any) -> None:
        self.arguments = arguments


class _ReadingHere:
    """Has a lazy ocean read by the task itself, not by tasks that wait behind it.

    Dask's configuration is the whole process's, which may be the user's. So the first task in sets it, and the last
    one out puts it back.
    """

    def __init__(self) -> None:
        self._lock, self._tasks, self._setting = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        import dask

        with self._lock:
            if not self._tasks:
                self._setting.enter_context(dask.config.set(scheduler="synchronous"))
            self._tasks += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._tasks -= 1
            if not self._tasks:
                self._setting.close()


_reading_here = _ReadingHere()


def _task(parcel: _Parcel) -> TaskResult:
    with _reading_here:
        return track_on_worker(*parcel.arguments)

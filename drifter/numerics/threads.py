"""One set of threads for stepping and reading alike, so that each gets the cores that the other leaves.

A thread that waits for a task does other tasks meanwhile. The thread that made the set is one of them.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, Generic, Self, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
_PIECE = 32_768


class _ThisThread(threading.local):
    threads: "Threads | None" = None
    in_task = False


_this = _ThisThread()


class Task(Generic[Result]):
    """Work that is done once, by the first thread to come to it."""

    def __init__(self, work: Callable[[], Result]) -> None:
        self._work: Callable[[], Result] | None = work
        self._claim, self._done = threading.Lock(), threading.Event()
        self._error: BaseException | None = None

    def result(self) -> Result:
        """Raises what the work raised."""
        self.wait()
        if self._error:
            raise self._error
        return self._value

    def wait(self) -> None:
        self.run()
        while not self._done.is_set():
            if not (_this.threads and _this.threads.help()):
                self._done.wait(0.001)  # and then see whether there is something to help with

    def cancel(self) -> None:
        """Drop the work if it has not begun, and otherwise wait for its end."""
        if self._claim.acquire(blocking=False):
            self._work, self._error = None, RuntimeError("the task was cancelled")
            self._done.set()
        self._done.wait()

    def run(self) -> None:
        if not self._claim.acquire(blocking=False):
            return
        work, self._work, outer = self._work, None, _this.in_task
        try:
            assert work
            _this.in_task = True
            self._value = work()
        except BaseException as error:
            self._error = error
            if not isinstance(error, Exception):  # Ctrl-C does not wait until this task's result is asked for
                raise
        finally:
            _this.in_task = outer
            self._done.set()


class Threads:
    def __init__(self, count: int) -> None:
        self.count = count
        self._urgent: deque[Task[Any]] = deque()
        self._subtasks: deque[Task[Any]] = deque()
        self._background: deque[Task[Any]] = deque()
        self._added, self._open = threading.Condition(), True
        self._others = [threading.Thread(target=self._serve, name="drifter", daemon=True) for _ in range(count - 1)]

    def __enter__(self) -> Self:
        self._outer, _this.threads = _this.threads, self
        for thread in self._others:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._added:
            self._open = False
            self._added.notify_all()
        for thread in self._others:
            thread.join()
        _this.threads = self._outer

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """Ahead of all else. The error raised is that of the first item to have one, whichever thread met it."""
        tasks = self._add(self._urgent, [Task(partial(function, item)) for item in items])
        try:
            return results(tasks)
        finally:
            for task in tasks:
                task.cancel()

    def in_background(self, works: Iterable[Callable[[], Result]]) -> list[Task[Result]]:
        """For threads that have nothing else to do."""
        return self._add(self._background, [Task(work) for work in works])

    def help(self) -> bool:
        """Do one task, if there is one. Within a task only a subtask, so that the stack stays shallow."""
        for queue in (self._subtasks,) if _this.in_task else (self._urgent, self._subtasks, self._background):
            try:
                task = queue.popleft()
            except IndexError:
                continue
            task.run()
            return True
        return False

    def _add(self, queue: deque[Task[Any]], tasks: list[Task[Result]]) -> list[Task[Result]]:
        if self._others:
            with self._added:
                queue.extend(tasks)
                self._added.notify(len(tasks))
        return tasks

    def _serve(self) -> None:
        _this.threads = self
        while self._open:
            if not self.help():
                with self._added:
                    self._added.wait_for(lambda: self._urgent or self._subtasks or self._background or not self._open)


def current() -> Threads:
    """The calling thread's set, or one of that thread alone."""
    return _this.threads or Threads(1)


def in_pieces(work: Callable[[slice], object], count: int) -> None:
    """Share out some work on long arrays, in pieces whose scratch arrays stay in the processor's cache."""
    current().map(work, (slice(first, first + _PIECE) for first in range(0, count, _PIECE)))


def subtask(work: Callable[[], Result]) -> Task[Result]:
    """Offer work to the calling thread's set, if it is in one. A subtask must not wait for another task."""
    task, threads = Task(work), _this.threads
    return threads._add(threads._subtasks, [task])[0] if threads else task


def results(tasks: Sequence[Task[Result]]) -> list[Result]:
    """Do all of the tasks that no other thread has begun, and only then wait for the rest."""
    for task in tasks:
        task.run()
        if task._error:
            break
    return [task.result() for task in tasks]

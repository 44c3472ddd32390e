"""The threads of a run. Equal chunks do not take equally long, so a thread that has finished is handed more work."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class Crew:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads, "drifter-step")
        self._jobs: list[Future[Any]] = []
        self._finished: list[Future[Any]] = []

    def each(self, work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
        """The results of the work, and of whatever it hands over."""
        if self.threads == 1:
            return list(map(work, items))
        self._jobs, self._finished = [], []
        for item in items:
            self.hand_over(work, item)
        return [job.result() for job in self._jobs]  # a job adds to the list only before it ends

    def hand_over(self, work: Callable[..., Any], *arguments: Any) -> None:
        self._jobs.append(job := self._pool.submit(work, *arguments))
        job.add_done_callback(self._finished.append)

    @property
    def has_idle_thread(self) -> bool:
        """Until a job has finished, the first ones may still be on their way to the threads."""
        return bool(self._finished) and len(self._jobs) - len(self._finished) < self.threads

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

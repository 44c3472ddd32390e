"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from drifter.numerics.stopwatch import stopwatch

COMPILING = "compiling for this machine; that takes up to a minute, and only the first time"
_SECONDS_BETWEEN_LINES = 15
_SECONDS_TO_JUDGE = 2


def say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


class Pace:
    """The time left, from the later half of the time so far: the start is slow while few particles are at sea."""

    def __init__(self) -> None:
        self._marks: deque[tuple[float, float]] = deque()
        self._began = 0.0

    def left(self, seconds: float, done: float) -> str:
        """Empty until there is enough to go by. A resumed run does not start at nothing."""
        marks = self._marks
        if not marks:
            self._began = seconds
        if not marks or seconds - marks[-1][0] > (seconds - self._began) / 100:
            marks.append((seconds, done))
        while len(marks) > 2 and marks[1][0] <= (self._began + seconds) / 2:
            marks.popleft()
        since, before = marks[0]
        if seconds - self._began < _SECONDS_TO_JUDGE or done <= before:
            return ""
        return f"about {_roughly((seconds - since) * (1 - done) / (done - before))} left"


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{round(seconds) if seconds < 10 else 5 * round(seconds / 5)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    """Gives a function to tell the share of the work that is done."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        columns = TextColumn("drifting"), BarColumn(), TaskProgressColumn(), TextColumn("{task.description}")
        bar = Progress(*columns, console=Console(stderr=True), refresh_per_second=2, transient=True)
        with bar, stopwatch() as watch:
            task, pace = bar.add_task("", total=1), Pace()
            yield lambda done: bar.update(task, completed=done, description=pace.left(watch.seconds, done))
        return
    with stopwatch() as watch:
        pace, last_line = Pace(), 0.0

        def tell(done: float) -> None:
            nonlocal last_line
            left, pause = pace.left(watch.seconds, done), max(_SECONDS_BETWEEN_LINES, last_line / 20)
            if left and done < 1 and watch.seconds - last_line > pause:
                say(f"drifting: {int(100 * done)} %, {left}")
                last_line = watch.seconds

        yield tell

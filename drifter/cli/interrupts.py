"""Ctrl-C ends a command within two seconds, also while compiled code or a library keeps Python from noticing it."""

import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable

STOPPED = 130  # the shell's status for Ctrl-C
_SECONDS_OF_GRACE = 1.5  # to stop in good order. Whatever is being written is safe against a kill
_SHOW_CURSOR = "\x1b[?25h"
_last_words: list[Callable[[], str]] = []


def if_stopped_say(line: Callable[[], str]) -> None:
    _last_words[:] = [line]


def say_last_words() -> None:
    while _last_words:
        print(_last_words.pop()(), file=sys.stderr, flush=True)


def watch() -> None:
    """For the main thread of a process that is drifter's own."""
    heard, told = socket.socketpair()
    told.setblocking(False)
    signal.set_wakeup_fd(told.fileno(), warn_on_full_buffer=False)
    threading.Thread(target=_end_when_told, args=(heard, told), name="drifter-ctrl-c", daemon=True).start()


def _end_when_told(heard: socket.socket, _kept_open: socket.socket) -> None:
    while signal.SIGINT not in heard.recv(64):
        pass
    time.sleep(_SECONDS_OF_GRACE)
    try:
        if sys.stderr.isatty():  # the progress bar hides it
            print(_SHOW_CURSOR, file=sys.stderr, flush=True)
        say_last_words()
        for worker in multiprocessing.active_children():
            worker.kill()
    finally:
        os._exit(STOPPED)

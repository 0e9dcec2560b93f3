"""A forked process that does one piece of work, and sends its answer down a pipe."""

from __future__ import annotations

import os
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

# It is given a function to call often, which ends the process if its parent is gone.
Work = Callable[[Callable[[], None]], bytes]


def start_fork(work: Work) -> tuple[int, int]:
    """The process, and the pipe for its answer. Raises `OSError` if the system has no room."""
    parent = os.getpid()
    answer, sink = os.pipe()
    try:
        with warnings.catch_warnings():
            # Python warns because of the other threads. They only wait for this one, or for
            # files to change, and the fork uses nothing of theirs.
            warnings.simplefilter("ignore", DeprecationWarning)
            process = os.fork()
        if process == 0:
            _live(work, parent, sink)
        return process, answer
    except OSError:
        os.close(answer)
        raise
    finally:
        os.close(sink)


def end_fork(process: int, answer: int) -> None:
    os.close(answer)
    with suppress(OSError):
        os.kill(process, signal.SIGKILL)
        os.waitpid(process, 0)


def _live(work: Work, parent: int, sink: int) -> NoReturn:
    def stop_if_orphaned() -> None:
        if os.getppid() != parent:
            os._exit(1)

    status = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.closerange(0, 3)
        answer = work(stop_if_orphaned)
        with open(sink, "wb") as pipe:
            pipe.write(answer)
        status = 0
    finally:
        os._exit(status)

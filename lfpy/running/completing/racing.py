"""Runs the attempts of a search side by side.

A fork reports only whether its attempt succeeded, and the earliest success wins however late it
comes. So the answer does not depend on the number of processes.
"""

from __future__ import annotations

import os
import selectors
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from lfpy.running.completing.watch import Watch
from lfpy.running.forks import end_fork, start_fork

Attempt = Callable[[], bool]

WAIT_SECONDS = 0.02  # Between two polls, while a fork is waited for.
_YES, _NO = b"1", b"0"


def first_of(watch: Watch, jobs: int, attempts: list[Attempt]) -> int:
    """The lowest index whose attempt returns true, or -1. No fork outlives the call."""
    for first in range(0, len(attempts), jobs):
        batch = range(first, min(first + jobs, len(attempts)))
        forks: dict[int, tuple[int, int]] = {}
        try:
            with suppress(OSError):
                for at in batch[1:]:
                    forks[at] = start_fork(partial(_in_fork, watch, attempts[at]))
            for at in batch:
                answer = _answer(watch, forks[at][1]) if at in forks else b""
                # Without an answer, the attempt was never forked, or its fork has died.
                if answer == _YES or (not answer and attempts[at]()):
                    return at
        finally:
            for fork in forks.values():
                end_fork(*fork)
    return -1


def _in_fork(watch: Watch, attempt: Attempt, stop_if_orphaned: Callable[[], None]) -> bytes:
    watch.outer, watch.show = stop_if_orphaned, None
    return _YES if attempt() else _NO


def _answer(watch: Watch, pipe: int) -> bytes:
    with selectors.DefaultSelector() as waiting:  # Some builds for macOS have no `select.poll`.
        waiting.register(pipe, selectors.EVENT_READ)
        while not waiting.select(WAIT_SECONDS):
            watch.poll()
    answer = os.read(pipe, 1)
    if not answer:
        watch.poll()  # The time limit and Ctrl-C end a fork too.
    return answer

"""The one poll of a run: it sees Ctrl-C and the time limit, and reports progress."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from lfpy.kernel.budget import CancelledError

INTERVAL = 0.1  # Seconds between reports.


class Watch:
    def __init__(self, outer: Callable[[], None] | None = None) -> None:
        self.outer = outer  # It raises `CancelledError` once the whole run is to stop.
        self.show: Callable[[], None] | None = None
        self.subject = ""  # The theorem that is being tried.
        self.cases: Callable[[], tuple[int, int]] | None = None  # Those closed, and all.
        self.deadline = inf
        self._due = 0.0

    def poll(self) -> None:
        if self.outer is not None:
            self.outer()
        now = time.monotonic()
        if now > self.deadline:
            raise CancelledError
        if self.show is not None and now >= self._due:
            self._due = now + INTERVAL
            self.show()

    def is_interrupted(self) -> bool:
        try:
            if self.outer is not None:
                self.outer()
        except CancelledError:
            return True
        return False

    @contextmanager
    def until(self, deadline: float) -> Iterator[None]:
        before, self.deadline = self.deadline, deadline
        try:
            yield
        finally:
            self.deadline = before

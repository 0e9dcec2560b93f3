"""Bounds on work. Every loop that might not end draws on a budget."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

MAX_DEPTH: Final = 100_000
POLL_INTERVAL: Final = 50_000


@final
class Depth:
    """Compiled recursion has no guard of its own, so the depth of terms protects the stack."""

    limit: i64 = MAX_DEPTH  # Less where the process has only a smaller stack.


DEPTH: Final = Depth()


class LimitError(Exception):
    """A bound on work was passed. `flag` is the option that raises it, if there is one."""

    def __init__(self, message: str, flag: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.flag = flag


class CancelledError(Exception):
    """The caller no longer wants the answer."""


@final
class Budget:
    """The steps left for one piece of work, and how deep its recursion has gone."""

    def __init__(
        self, steps: int, flag: str = "--max-steps", poll: Callable[[], None] | None = None
    ) -> None:
        self.allowed = steps
        self.flag = flag
        self.poll = poll
        self.depth: i64 = 0
        self.equal: set[object] = set()  # Pairs of defined terms that this work has found equal.
        self.until_poll: i64 = min(steps, POLL_INTERVAL)
        self.reserve = steps - int(self.until_poll)

    def step(self) -> None:
        self.until_poll -= 1
        if self.until_poll < 0:
            self._refill()

    def spend(self, steps: i64) -> None:
        self.until_poll -= steps
        while self.until_poll < 0:
            owed = self.until_poll
            self._refill()
            self.until_poll += owed

    def spent(self) -> int:
        return self.allowed - self.reserve - int(self.until_poll)

    def enter(self) -> None:
        """One step, one level deeper. Pair it with `leave`."""
        self.step()
        self.depth += 1
        if self.depth > DEPTH.limit:
            raise too_deep()

    def leave(self) -> None:
        self.depth -= 1

    def _refill(self) -> None:
        if self.reserve <= 0:
            raise LimitError(f"gave up at the limit on steps, which is {self.allowed:,}", self.flag)
        portion = min(self.reserve, POLL_INTERVAL)
        self.reserve -= portion
        self.until_poll = portion
        # Compiled code keeps the interpreter lock; this lets another thread see Ctrl-C.
        time.sleep(0)
        if self.poll is not None:
            self.poll()


def too_deep() -> LimitError:
    return LimitError(f"a term is nested more than {DEPTH.limit:,} deep")

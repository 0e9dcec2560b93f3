"""How much time and memory one search may take. One flag raises both."""

from __future__ import annotations

import sys
from typing import Final, final

from mypy_extensions import i64

from lfpy.development.limits import Limits
from lfpy.kernel.budget import Budget, LimitError

FLAG: Final = "--max-search-steps"
STEPS_FOR_AN_OBJECT: Final = 10
MIN_OBJECTS: Final = 1_000_000
POLLS_FOR_A_COUNT: Final = 8  # Counting takes time in proportion to the heap.


@final
class _MemoryGuard:
    """A step may free as much as it allocates, or nothing: steps alone do not bound memory."""

    def __init__(self, limits: Limits) -> None:
        self.outer = limits.poll
        self.allowed = max(limits.search_steps // STEPS_FOR_AN_OBJECT, MIN_OBJECTS)
        self.polls = 0
        self.before = 0

    def poll(self) -> None:
        if self.outer is not None:
            self.outer()
        if self.polls == 0:
            self.before = sys.getallocatedblocks()
        self.polls += 1
        is_due = self.polls % POLLS_FOR_A_COUNT == 0
        if is_due and sys.getallocatedblocks() - self.before > self.allowed:
            raise LimitError(f"gave up with more than {self.allowed:,} objects in memory", FLAG)


def search_budget(limits: Limits) -> Budget:
    return Budget(limits.search_steps, FLAG, _MemoryGuard(limits).poll)


def spend(budget: Budget, steps: i64) -> None:
    """Draw several steps at once."""
    budget.until_poll -= steps - 1
    budget.step()

"""Bounds on the work for one declaration."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lfpy.kernel.budget import Budget
from lfpy.unify.store import Store


@final
class Limits:
    """`poll` may raise to stop that work."""

    def __init__(self) -> None:
        self.steps = 100_000_000
        self.goals = 200_000
        self.search_steps = 50_000_000
        self.poll: Callable[[], None] | None = None

    def budget(self) -> Budget:
        return Budget(self.steps, "--max-steps", self.poll)

    def store(self) -> Store:
        return Store(self.budget())

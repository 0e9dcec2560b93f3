"""The bound on the work that goes into the hints of one error.

Steps are counted, not seconds, so that a message is the same on every machine.
"""

from __future__ import annotations

from typing import Final

from lfpy.kernel.budget import Budget
from totality.checking import Checking
from totality.facts import Facts

STEPS: Final = 300_000


def allowance(facts: Facts, steps: int = STEPS) -> Budget:
    return Budget(steps, "", facts.development.limits.poll)


def spend(budget: Budget, steps: int) -> None:
    """Charge for work that does not count its own steps."""
    for _ in range(steps):
        budget.step()


def trial(facts: Facts, budget: Budget) -> Checking:
    """A new run of a check, which draws on `budget`."""
    checking = Checking(facts)
    budget.depth = 0
    checking.budget, checking.store = budget, facts.development.exact_store(budget)
    return checking

"""The bound on the work that goes into the hints of one error.

Steps are counted, not seconds, so that a message is the same on every machine.
"""

from __future__ import annotations

from typing import Final

from lfpy.kernel.budget import Budget
from totality.checking import Checking
from totality.facts import Facts

STEPS: Final = 600_000


def allowance(facts: Facts) -> Budget:
    """What is left for the error that is being explained."""
    if facts.hint_budget is None:
        facts.hint_budget = Budget(STEPS, "", facts.development.limits.poll)
    return facts.hint_budget


def spend(budget: Budget, steps: int) -> None:
    """Charge for work that does not count its own steps."""
    budget.spend(steps)


def trial(facts: Facts, budget: Budget) -> Checking:
    """A new run of a check, which draws on `budget`."""
    return Checking(facts, None, budget)

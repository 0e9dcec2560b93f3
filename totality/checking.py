"""One run of one check: the facts it may use, its store and its budget."""

from __future__ import annotations

from typing import final

from lfpy.elaborate.failures import Failure
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Constant
from totality.facts import Facts, Group, Mode, Reduction, Termination, World
from totality.holes import Hole


@final
class Checking:
    """It changes nothing in the signature. `open_holes` is empty unless imitating Twelf."""

    def __init__(
        self, facts: Facts, open_holes: list[Hole] | None = None, budget: Budget | None = None
    ) -> None:
        self.facts = facts
        self.development = facts.development
        self.signature = facts.development.signature
        self.subordination = facts.development.subordination
        self.store = facts.development.exact_store(budget or facts.development.limits.budget())
        self.budget = self.store.budget
        self.budget.depth = 0
        self.is_extended = False  # Whether it goes by the rules of the extended mode.
        self.open_holes = open_holes or []
        self.consulted: set[Hole] = set()
        self.failures: list[Failure] = []
        self.faulty: set[object] = set()  # The keys of the clauses that have a failure.
        self.settled: set[Constant] = set()  # Those whose `%reduces` holds of what search returns.

    def fail(self, failure: Failure) -> None:
        """Note a failure, and clear away the work that it interrupted."""
        self.failures.append(failure)
        self.budget.depth = 0
        self.store = self.development.exact_store(self.budget)

    def as_twelf(self, hole: Hole) -> bool:
        """Whether to follow Twelf's unsound rule here."""
        self.consulted.add(hole)
        return hole in self.open_holes

    def _stands(self, family: Constant, record: object) -> bool:
        if record is None or self.facts.withdrawn.is_empty():
            return True
        return self.facts.withdrawn.get((family, record)) is None or self.as_twelf(Hole.THAWED)

    def mode(self, family: Constant) -> Mode:
        """That of a family that is known to have one."""
        mode = self.facts.modes.get(family)
        assert mode is not None
        return mode

    def world(self, family: Constant) -> World | None:
        record = self.facts.worlds.get(family)
        return record.world if record is not None and self._stands(family, record) else None

    def order(self, family: Constant) -> Termination | None:
        record = self.facts.orders.get(family)
        return record if self._stands(family, record) else None

    def reduction(self, family: Constant) -> Reduction | None:
        record = self.facts.reductions.get(family)
        return record if self._stands(family, record) else None

    def reductions(self, latest: Reduction | None) -> list[Reduction]:
        """Those that count as facts. By Twelf's rules, a later one replaces an earlier."""
        found: list[Reduction] = []
        while latest is not None:
            found.append(latest)
            latest = latest.earlier if self.is_extended else None
        return found

    def unique(self, family: Constant) -> Mode | None:
        record = self.facts.unique.get(family)
        return record if self._stands(family, record) else None

    def total(self, family: Constant) -> Group | None:
        record = self.facts.total.get(family)
        return record if self._stands(family, record) else None

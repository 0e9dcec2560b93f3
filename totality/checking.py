"""One run of one check: the facts it may use, its store and its budget."""

from __future__ import annotations

from typing import final

from lfpy.elaborate.failures import Failure
from lfpy.kernel.terms import Constant
from totality import holes
from totality.facts import Facts, Group, Mode, Reduction, Termination, World


@final
class Checking:
    """It changes nothing in the signature. `open_holes` is empty unless imitating Twelf."""

    def __init__(self, facts: Facts, open_holes: list[str] | None = None) -> None:
        self.facts = facts
        self.development = facts.development
        self.subordination = facts.development.subordination
        self.store = facts.development.exact_store(facts.development.limits.budget())
        self.budget = self.store.budget
        self.open_holes = open_holes or []
        # How many splits that nothing proposes coverage may try on a goal that is left over.
        self.lookahead = 0
        self.consulted: set[str] = set()
        self.unique_here: dict[tuple[Constant, World], bool] = {}
        self.failures: list[Failure] = []
        self.faulty: set[object] = set()  # The keys of the clauses that have a failure.

    def fail(self, failure: Failure) -> None:
        """Note a failure, and clear away the work that it interrupted."""
        self.failures.append(failure)
        self.budget.depth = 0
        self.store = self.development.exact_store(self.budget)

    def as_twelf(self, hole: str) -> bool:
        """Whether to follow Twelf's unsound rule here."""
        self.consulted.add(hole)
        return hole in self.open_holes

    def _stands(self, family: Constant, record: object) -> bool:
        withdrawn = self.facts.withdrawn.entries
        return not withdrawn or (family, record) not in withdrawn or self.as_twelf(holes.THAWED)

    def world(self, family: Constant) -> World | None:
        record = self.facts.worlds.entries.get(family)
        return record.world if record is not None and self._stands(family, record) else None

    def order(self, family: Constant) -> Termination | None:
        record = self.facts.orders.entries.get(family)
        return record if self._stands(family, record) else None

    def reduction(self, family: Constant) -> Reduction | None:
        record = self.facts.reductions.entries.get(family)
        return record if self._stands(family, record) else None

    def unique(self, family: Constant) -> Mode | None:
        record = self.facts.unique.entries.get(family)
        return record if self._stands(family, record) else None

    def total(self, family: Constant) -> Group | None:
        record = self.facts.total.entries.get(family)
        return record if self._stands(family, record) else None

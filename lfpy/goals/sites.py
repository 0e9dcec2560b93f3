"""Where a clause stands: what it may name there, and what is claimed of its family further on."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from lfpy.explain.goals.open_clauses import OpenClause, open_clause
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Constant, family_of
from lfpy.loader.state import State, Step
from lfpy.syntax.source import Source, Span
from totality.facts import INPUT, Mode
from totality.kernel.statements import LEXICOGRAPHIC, Order, Statement, totality

CONSTANT_KEYWORDS: Final = ("", "abbrev", "clause")
STEPS: Final = 3_000_000  # For all that is asked of one site.


def family_of_step(step: Step) -> Constant | None:
    """The family that `step` extends, or was meant to."""
    if step.keyword not in CONSTANT_KEYWORDS:
        return None
    if step.constants:
        return family_of(step.constants[0].type)
    return step.families[0] if step.families else None


class Site:
    """That of the constant that `step` declares or fails to. Make it with all that is loaded in
    force, and use it within `entered`.

    Clauses are read where `step` stands, and judged where its family's order is declared.
    """

    def __init__(self, state: State, step: Step) -> None:
        self.state = state
        self.facts = facts = state.facts
        self.step = step
        self.budget = Budget(STEPS, "", state.options.limits.poll)
        family = family_of_step(step)
        self.order = None if family is None else facts.orders.get(family)
        own = [] if family is None else self.order.group.families if self.order else [family]
        self._later_modes = {each: facts.modes.get(each) for each in own}  # They may follow it.
        self.claim: Step | None = None  # The `%total` or `%terminates`.
        self._claimed_at = state.development.journal.position
        if self.order is not None and self.order.group.time >= step.position:
            count = bisect_right(state.steps, self.order.group.time, key=lambda s: s.position)
            self.claim = state.steps[count - 1]
            self._claimed_at = self.claim.end

    @contextmanager
    def _at(self, position: int) -> Iterator[None]:
        journal = self.state.development.journal
        before = journal.position
        journal.seek(position)
        try:
            yield
        finally:
            journal.seek(before)

    @contextmanager
    def entered(self) -> Iterator[None]:
        with self._at(self.step.position):
            yield

    @contextmanager
    def claimed(self) -> Iterator[None]:
        with self._at(self._claimed_at):
            yield

    def read(self, text: str | None = None) -> OpenClause | None:
        """The step's own clause, or one that could take its place."""
        span = self.step.span if text is None else Span(Source("", text), 0, len(text))
        with self.entered():
            return open_clause(self.facts, span, self.budget, self._mode_of)

    def _mode_of(self, family: Constant) -> Mode | None:
        return self.facts.modes.get(family) or self._later_modes.get(family)

    def members(self, family: Constant) -> list[tuple[Statement, Order]]:
        """The theorems that are proved together with `family`, which has a mode. Call it within
        `claimed`.
        """
        order = self.facts.orders.get(family)
        if order is None:
            return [(self._statement(family), Order(LEXICOGRAPHIC, -1, []))]
        orders = {member: self.facts.orders.entries[member] for member in order.group.families}
        members = sorted(orders, key=lambda member: orders[member].rank)
        return [(self._statement(member), orders[member].order) for member in members]

    def _statement(self, family: Constant) -> Statement:
        facts = self.facts
        is_input = [sign == INPUT for sign in facts.modes.entries[family].signs]
        blocks = facts.prover_world(family).schemas
        return totality(facts.development.subordination, family, blocks, is_input)

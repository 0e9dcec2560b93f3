"""Leaves out of a tabled call the hypotheses that it cannot use, so that more calls repeat."""

from __future__ import annotations

from typing import final

from lfpy.kernel.substitution import mark_variables, shift
from lfpy.kernel.terms import Constant
from lfpy.search.local_context import Assumption, Hypotheses
from lfpy.search.stacks import Call
from lfpy.search.variants import Key, Variant
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.resolution import resolve
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


@final
class Strengthener:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._reached: dict[Constant, set[Constant]] = {}

    def strengthen(self, call: Call) -> None:
        """Afterwards `call.selection` has the numbers that its assumptions had before."""
        hypotheses = call.hypotheses
        kept = self._usable(call)
        call.args = [resolve(arg, self.store.budget) for arg in call.args]
        # A parameter can get into a solution only from the goal or an assumption. Only the
        # innermost are dropped, so that the others keep their places.
        seen = [False] * hypotheses.size
        for arg in call.args:
            mark_variables(arg, seen, hypotheses.size, 0)
        context = hypotheses.context
        needed = kept[-1].size if kept else 0
        while context is not None and context.size > needed and not seen[context.size - 1]:
            context = context.outer
        newest: Assumption | None = None
        for assumption in kept:
            newest = Assumption(assumption.clause, assumption.env, assumption.size, newest)
        call.hypotheses = Hypotheses(context, newest)
        call.assumption = newest
        call.args = [shift(arg, call.hypotheses.size - hypotheses.size, 0) for arg in call.args]
        call.selection = [assumption.number for assumption in kept]

    def _usable(self, call: Call) -> list[Assumption]:
        """The assumptions that a search for `call` may come to try, each once and oldest first."""
        assumptions, size = call.hypotheses.assumptions(), call.hypotheses.size
        families = self._reached.get(call.goal.family)
        if families is None:
            families = self._reached[call.goal.family] = set()
            self._reach([call.goal.family], families)
        families, count = set(families), 0
        while count != len(families):
            count = len(families)
            for assumption in assumptions:
                if assumption.family in families:
                    self._reach(_called(assumption.clause.telescope), families)
        distinct: dict[tuple[Key, tuple[Unknown, ...]], Assumption] = {}
        for assumption in assumptions:
            if assumption.family in families:
                variant = Variant(self.store)
                variant.add(assumption.type(size, self.store.budget))
                distinct.setdefault((variant.key(), tuple(variant.unknowns)), assumption)
        return list(distinct.values())

    def _reach(self, pending: list[Constant], found: set[Constant]) -> None:
        """Subordination would miss what only a query's own assumptions connect."""
        while pending:
            self.store.budget.step()
            family = pending.pop()
            if family not in found:
                found.add(family)
                for clause in family.clauses:
                    pending += _called(telescope_of(clause))


def _called(clause: Telescope) -> list[Constant]:
    """The families of the subgoals of `clause`, and of those of the assumptions that they make.

    The family of such an assumption is not among them, since assuming it does not call it.
    """
    families: list[Constant] = []
    pending = [clause]
    while pending:
        part = pending.pop()
        for at in range(len(part.domains)):
            goal = part.part(at)
            families.append(goal.head)
            pending += [goal.part(inner) for inner in range(len(goal.domains))]
    return families

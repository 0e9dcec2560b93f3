"""All the ways to fill unknowns with canonical terms, up to a size.

A canonical term is a head applied to canonical terms, and the head is a bound variable or a
declared constant. Each is tried, and a branch is dropped only if unification shows that it has no
instance. So, unlike logic programming, this misses no term: no mode, order or cut has a say.

The size of a filling is the number of heads that were chosen. What the types force is free.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lfpy.development.contents import Development
from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.terms import App, Constant, Head, Pi, Term, bound, family_of, target
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.resolution import Collector
from lfpy.unify.solver import unify, unsolved
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown, abstract, type_in
from totality.coverage.matching import clashes

# A constraint domain has too many literals to try them all.
SAMPLE_LITERALS: Final = ("0", "1", "2", "~1", "1/2", '""', '"a"', '"b"', '"ab"')
_MANY: Final = 1 << 30


@final
class Enumeration:
    """Fills the unknowns in `roots`. `goals` are those of them that no type mentions.

    Invariant: no type and no equation mentions a goal, so each will take at least one choice.
    `visit` sees each filling in the store, with its size, and returns whether to stop.
    """

    def __init__(
        self,
        development: Development,
        store: Store,
        roots: list[Term],
        goals: list[Unknown],
        visit: Callable[[int], bool],
    ) -> None:
        self.development = development
        self.store = store
        self.roots = roots
        self.goals = goals
        self.visit = visit
        self.looks_ahead = False  # Whether to spend more on finding the goal with fewest heads.
        self.pinned: dict[Unknown, Head] = {}  # Goals for which only one head is wanted.
        self.max_size = 0
        self.is_cut = False  # The last run left out a branch for its size.
        self.is_partial = False  # A run left out a branch that no size would let in.

    def run(self, max_size: int) -> bool:
        """Whether `visit` stopped it. The store is as it was, unless an exception ends this."""
        self.max_size = max_size
        self.is_cut = False
        return self._fill(self.goals, 0)

    def _fill(self, goals: list[Unknown], size: int) -> bool:
        is_goal = bool(goals)
        if is_goal:
            position = self._narrowest(goals)
            unknown, goals = goals[position], goals[:position] + goals[position + 1 :]
        else:
            found = self._left_over()
            if found is None:
                return self._finish(size)
            unknown, is_goal = found, not self.store.postponed
        store = self.store
        mark = store.mark()
        self.is_partial = self.is_partial or family_of(unknown.type).builtin
        store.budget.enter()
        is_stopped = False
        room = self.max_size - size - 1 - len(goals)
        for head in self._heads(unknown):
            # Most branches are too large, and one of them is enough to show that the run is cut.
            if self.is_cut and (_premises(head) if is_goal else 0) > room:
                continue
            parts = self._choose(unknown, head)
            if parts is not None:
                rest = goals + parts if is_goal else goals
                if size + 1 + len(rest) > self.max_size:
                    self.is_cut = True
                else:
                    is_stopped = self._fill(rest, size + 1)
            store.undo(mark)
            if is_stopped:
                break
        store.budget.leave()
        return is_stopped

    def _finish(self, size: int) -> bool:
        if self.store.postponed and unsolved(self.store):
            self.is_partial = True
            return False
        return self.visit(size)

    def _left_over(self) -> Unknown | None:
        """One that holds up an equation, or else one that the type of no other mentions."""
        collector = Collector(self.store)
        for root in self.roots:
            collector.visit(root)
        for equation in self.store.postponed:
            for blocker in equation.blockers:
                if blocker in collector.found:
                    return blocker
        return collector.found[-1] if collector.found else None

    def _narrowest(self, goals: list[Unknown]) -> int:
        """The oldest goal with the fewest heads, so that a search that can fail does so early."""
        best, fewest = 0, _MANY
        for position in range(len(goals) if len(goals) > 1 else 0):
            count = self._width(goals[position])
            if count < fewest:
                best, fewest = position, count
                if count == 0:
                    break
        return best

    def _width(self, goal: Unknown) -> int:
        if family_of(goal.type).builtin:
            return _MANY
        heads = self._heads(goal)
        if len(heads) < 2 or not self.looks_ahead:
            return len(heads)
        count, mark = 0, self.store.mark()
        for head in heads:
            if self._choose(goal, head) is not None:
                count += 1
            self.store.undo(mark)
        return count

    def _heads(self, unknown: Unknown) -> list[Head]:
        """Every head that a value of `unknown` can have, and maybe more."""
        if self.pinned and unknown in self.pinned:
            return [self.pinned[unknown]]
        type = unknown.type
        family = family_of(type)
        heads: list[Head] = []
        context, index = unknown.context, 0
        while context is not None:
            if family_of(context.type) is family and not clashes(type, target(context.type)):
                heads.append(bound(index))
            context, index = context.outer, index + 1
        hidden = self.development.signature.hidden_clauses.get(family)
        for constant in family.clauses if hidden is None else family.clauses + hidden:
            if constant.definition is None and constant.theory is None:  # noqa: SIM102
                if not clashes(type, telescope_of(constant).target):
                    heads.append(constant)
        if family.builtin:
            for text in SAMPLE_LITERALS:
                literal = self.development.scope.lookup(text)
                if isinstance(literal, Constant) and literal.builtin:  # noqa: SIM102
                    if family_of(literal.type) is family and literal not in heads:
                        heads.append(literal)
        return heads

    def _choose(self, unknown: Unknown, head: Head) -> list[Unknown] | None:
        """Make `unknown` an application of `head`, if it can be one. Returns the new goals."""
        store, context = self.store, unknown.context
        store.budget.step()
        if isinstance(head, Constant):
            telescope = telescope_of(head)
        else:
            telescope = Telescope(type_in(context, head.loose - 1))
        used = telescope.used
        args: list[Term] = []
        goals: list[Unknown] = []
        for position, domain in enumerate(telescope.domains):
            part = store.unknown(instantiate(domain, args), context)
            args.append(abstract(part.applied(), part.context, context))
            if not used[position]:
                goals.append(part)
        type = expose(instantiate(telescope.target, args))
        while isinstance(type, Pi):
            args.append(store.fresh(type.domain, context))
            type = expose(instantiate(type.body, args[-1:]))
        store.assign(unknown, App(head, args))
        return goals if unify(store, type, unknown.type) else None


def _premises(head: Head) -> int:
    """At most as many as the goals that choosing `head` makes."""
    return telescope_of(head).used.count(False) if isinstance(head, Constant) else 0

"""The parameters and local assumptions under which a goal is solved.

Only parameters are in the context of terms and unknowns. No goal can mention an assumption, so
assumptions get their binders only when a proof term is built.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import expand_variable
from lfpy.kernel.substitution import instantiate_first, shift
from lfpy.kernel.terms import Constant, Head, Term, bound
from lfpy.search.allowance import spend
from lfpy.search.patterns import rigid_head
from lfpy.search.prepared_clauses import Clause, Goal
from lfpy.unify.unknowns import Context, follow, size_of


@final
class Assumption:
    """`clause` with the values `env`, which are in a context of `size` parameters."""

    def __init__(self, clause: Clause, env: list[Term], size: i64, older: Assumption | None):
        self.clause = clause
        self.family: Constant = clause.family
        self.env = env
        self.size = size
        self.older = older
        self.number: i64 = 0 if older is None else older.number + 1
        self.keys = list(clause.keys)
        for position, pattern in enumerate(clause.patterns):
            if 0 <= pattern.slot < clause.outer:
                self.keys[position] = key_of(follow(env[pattern.slot]), size)

    def type(self, size: i64, budget: Budget) -> Term:
        """What it assumes, among `size` parameters."""
        env = self.environment(size, budget)
        return instantiate_first(self.clause.telescope.type, env, self.clause.outer)

    def environment(self, size: i64, budget: Budget) -> list[Term]:
        """A new environment for using it among `size` parameters."""
        env = self.clause.blank.copy()
        for slot in self.clause.needs:
            env[slot] = _weakened(self.env[slot], size - self.size, budget)
        return env


def _weakened(term: Term, by: i64, budget: Budget) -> Term:
    if by == 0 or term.loose == 0:
        return term
    spend(budget, term.size)
    return shift(term, by, 0)


def key_of(term: Term, size: i64) -> Head | None:
    """The rigid head of `term`. A parameter counts from the outside, so that its key is stable."""
    head = rigid_head(term)
    return bound(size - head.loose) if head is not None and head.loose else head


@final
@mypyc_attr(acyclic=True)
class Hypotheses:
    def __init__(self, context: Context | None, newest: Assumption | None) -> None:
        self.context = context
        self.size: i64 = size_of(context)
        self.newest = newest

    def parameters(self) -> list[Context]:
        """Outermost first."""
        return [] if self.context is None else self.context.entries()

    def assumptions(self) -> list[Assumption]:
        """Oldest first."""
        found: list[Assumption] = []
        assumption = self.newest
        while assumption is not None:
            found.append(assumption)
            assumption = assumption.older
        found.reverse()
        return found

    def enter(self, goal: Goal, env: list[Term], inner: list[Term], budget: Budget) -> Hypotheses:
        """What holds under the binders of `goal`. `inner` gets the values that hold there."""
        remaining = goal.parameters
        size = self.size + remaining
        for slot in goal.needs:
            inner[slot] = _weakened(env[slot], remaining, budget)
        context, newest, telescope = self.context, self.newest, goal.telescope
        for position, clause in enumerate(goal.binders):
            at = goal.outer + position
            if clause is None:
                type = instantiate_first(telescope.domains[position], inner, at)
                context = Context(context, telescope.names[position], shift(type, -remaining, 0))
                remaining -= 1
                inner[at] = expand_variable(remaining, type)
            else:
                newest = Assumption(clause, inner, size, newest)
        return Hypotheses(context, newest)

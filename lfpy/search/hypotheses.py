"""The parameters and local assumptions under which a goal is solved.

Only parameters are in the context of terms and unknowns. No goal can mention an assumption, so
assumptions get their binders only when a proof term is built.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.substitution import instantiate_first, shift
from lfpy.kernel.terms import Constant, Head, Term, bound
from lfpy.search.clauses import Clause, Goal
from lfpy.search.patterns import UNSET, rigid_head
from lfpy.unify.unknowns import Context, expand_variable, follow, size_of


@final
@mypyc_attr(acyclic=True)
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

    def environment(self, size: i64) -> list[Term]:
        """A new environment for using it among `size` parameters."""
        env = self.clause.blank.copy()
        for slot in self.clause.needs:
            env[slot] = shift(self.env[slot], size - self.size, 0)
        return env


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

    def enter(self, goal: Goal, env: list[Term]) -> tuple[Hypotheses, list[Term]]:
        """Go under the binders of `goal`. Returns what holds there, and the values there."""
        inner: list[Term] = [UNSET] * goal.count
        remaining = goal.parameters
        size = self.size + remaining
        for slot in goal.needs:
            inner[slot] = shift(env[slot], remaining, 0)
        context, newest, telescope = self.context, self.newest, goal.telescope
        position: i64 = 0
        for clause in goal.binders:
            at = goal.outer + position
            if clause is None:
                type = instantiate_first(telescope.domains[position], inner, at)
                context = Context(context, telescope.names[position], shift(type, -remaining, 0))
                remaining -= 1
                inner[at] = expand_variable(remaining, type)
            else:
                newest = Assumption(clause, inner, size, newest)
            position += 1
        return Hypotheses(context, newest), inner

"""Matching the head of a clause against a goal, without building the head.

An environment holds a value for each binder of a clause, outermost first. Its values are terms in
the context of the goal, and `UNSET` stands for a variable that has none yet.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.substitution import instantiate_first, mark_variables, unfold
from lfpy.kernel.terms import App, Constant, Head, Lam, Term
from lfpy.search.allowance import spend
from lfpy.unify.solver import equate
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, Unknown, follow, head_of_expansion, size_of

UNSET: Final[Term] = Constant("_", None).atom


def slots_in(term: Term, count: int) -> list[int]:
    """Which of the `count` binders around `term` occur in it."""
    if term.loose == 0:
        return []
    seen = [False] * count
    mark_variables(term, seen, count, 0)
    return [slot for slot in range(count) if seen[slot]]


def rigid_head(term: Term) -> Head | None:
    """The head that every instance of `term` has once definitions are unfolded, if there is one."""
    while isinstance(term, App):
        head = term.head
        if not isinstance(head, Constant):
            return None if head.flex else head
        definition = head.definition
        if definition is None:
            return None if head.builtin or head.theory is not None else head
        while isinstance(definition, Lam):
            definition = definition.body
        if not isinstance(definition, App) or definition.head.loose:
            break
        term = definition
    return None


@final
@mypyc_attr(acyclic=True)
class Variable:
    """A quantified variable of a clause. `needs` are the clause's variables in its type."""

    def __init__(self, slot: i64, type: Term, needs: list[Variable]) -> None:
        self.slot = slot
        self.type = type
        self.needs = needs

    def create(self, store: Store, env: list[Term], context: Context | None) -> None:
        """Give it a new unknown as its value."""
        type = self.type
        if type.loose:
            for other in self.needs:
                if env[other.slot] is UNSET:
                    other.create(store, env, context)
            type = instantiate_first(type, env, self.slot)
        spend(store.budget, 1 + size_of(context))
        env[self.slot] = store.fresh(type, context)


@final
@mypyc_attr(acyclic=True)
class Pattern:
    """An argument of a clause's head, in the scope of `count` binders.

    It is a variable if `slot` is not negative, and `head` applied to `parts` if there is a head.
    Anything else is built and left to the unifier.
    """

    def __init__(self, term: Term, count: i64, variables: dict[int, Variable]) -> None:
        self.term = term
        self.count = count
        self.slot: i64 = -1
        self.head: Constant | None = None
        self.parts: list[Pattern] = []
        self.variables: list[Variable] = []  # Those that must have a value before it is built.
        if term.loose == 0:
            return
        plain = head_of_expansion(term)
        if plain is not None and plain.loose:
            self.slot = count - plain.loose
        elif isinstance(term, App):
            head = term.head
            if isinstance(head, Constant) and head.theory is None:
                self.head = head
                self.parts = [Pattern(arg, count, variables) for arg in term.args]
                return
        self.variables = [variables[slot] for slot in slots_in(term, count) if slot in variables]


def match(
    store: Store, pattern: Pattern, goal: Term, env: list[Term], context: Context | None
) -> bool:
    """Unify `pattern` with `goal`, waking no equation.

    A variable without a value takes the goal's term as it is. It occurs nowhere yet, so that
    needs neither an unknown nor an occurs check.
    """
    slot = pattern.slot
    if slot >= 0:
        value = env[slot]
        if value is UNSET:
            env[slot] = goal
            return True
        return equate(store, value, goal)
    wanted = pattern.head
    if wanted is not None:
        while True:
            if goal.flex:
                goal = follow(goal)
            assert isinstance(goal, App)
            head = goal.head
            if head is wanted:
                return match_all(store, pattern.parts, goal.args, env, context)
            if isinstance(head, Unknown) or wanted.definition is not None:
                break
            if not isinstance(head, Constant):
                return False
            if head.theory is not None:
                break
            if head.definition is None:
                return False
            store.budget.step()
            goal = unfold(goal)
    return equate(store, goal, _build(store, pattern, env, context))


def match_all(
    store: Store,
    patterns: list[Pattern],
    goals: list[Term],
    env: list[Term],
    context: Context | None,
) -> bool:
    for position, pattern in enumerate(patterns):
        if not match(store, pattern, goals[position], env, context):
            return False
    return True


def _build(store: Store, pattern: Pattern, env: list[Term], context: Context | None) -> Term:
    for variable in pattern.variables:
        if env[variable.slot] is UNSET:
            variable.create(store, env, context)
    if pattern.slot >= 0:
        return env[pattern.slot]
    head = pattern.head
    if head is None:
        return instantiate_first(pattern.term, env, pattern.count)
    return App(head, [_build(store, part, env, context) for part in pattern.parts])

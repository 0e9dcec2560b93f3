"""Applying a rule to a goal: most rules are turned away before any unknown is made."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from lfpy.kernel.expansion import expand, expanded_head
from lfpy.kernel.substitution import apply, instantiate, instantiate_first
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Term, family_of
from lfpy.prover.search.rules import Lemma, Rule
from lfpy.unify.inversion import strengthened
from lfpy.unify.solver import unify, wake
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, Unknown, abstract, follow
from totality.kernel.subordination import Subordination


@final
class Instance:
    """The arguments of a rule, and those among them that are still to be searched for."""

    def __init__(self) -> None:
        self.values: list[Term] = []
        self.goals: list[Unknown] = []


@final
class Instances:
    """After a failure, the caller undoes the store."""

    def __init__(self, store: Store, subordination: Subordination) -> None:
        self.store = store
        self.subordination = subordination
        self._taken: list[Term] = []  # The part of the goal that faces each argument, or `TYPE`.
        self._is_exact = True  # Whether that is all that unification would find.

    def solve(self, rule: Rule, goal: Unknown) -> Instance | None:
        """Make `goal` an application of `rule`."""
        store, count = self.store, len(rule.domains)
        store.budget.step()
        if rule.is_local or count == 0:
            if _differ(rule.target, goal.type):
                return None
            self._taken, self._is_exact = [TYPE] * count, False
        else:
            self._taken, self._is_exact = [TYPE] * count, True
            if not self._match(rule.target, goal.type, 0):
                return None
        keep = _visible(rule.lemma, goal.context)
        taken, is_exact = self._taken, self._is_exact and keep is None
        instance = Instance()
        values = instance.values
        for at in range(count):
            value = taken[at]
            if value is TYPE or (keep is not None and value.loose):
                type = instantiate_first(rule.domains[at], values, at)
                is_input = rule.lemma is not None and at < len(rule.lemma.inputs)
                seen = keep if is_input else None
                if goal.context is not None and at not in rule.premises:
                    seen = self._relevant(goal.context, type, seen)
                value = self.fresh(type, goal.context, seen, instance)
                if value is TYPE:
                    return None
                if at not in rule.premises:
                    instance.goals.pop()
            values.append(value)
        if not is_exact and not unify(store, instantiate(rule.target, values), goal.type):
            return None
        if goal.solution is not None:
            return None
        head, term = rule.head, rule.term
        if head is not None:
            store.assign(goal, App(head, values))
        else:
            assert term is not None
            store.assign(goal, apply(term, values))
        return instance if not store.postponed or wake(store) else None

    def _relevant(self, context: Context, type: Term, keep: list[bool] | None) -> list[bool] | None:
        """Of the kept binders, those that can occur in a term of `type`, unless that is all."""
        family, subordination = family_of(type), self.subordination
        found = [subordination.within(family_of(e.type), family) for e in context.entries()]
        if keep is not None:
            return [is_kept and found[at] for at, is_kept in enumerate(keep)]
        return None if all(found) else found

    def fresh(
        self, type: Term, context: Context | None, keep: list[bool] | None, instance: Instance
    ) -> Term:
        """A new goal of `instance` that sees only the kept binders; `TYPE` if there is none."""
        store = self.store
        store.budget.spend(2)
        if keep is None or context is None:
            unknown = store.unknown(type, context)
            instance.goals.append(unknown)
            return abstract(unknown.applied(), unknown.context, context)
        if type.loose == 0 and not any(keep):
            return self.fresh(type, None, None, instance)
        found = strengthened(store, context, type, keep)
        if found is None:
            return TYPE
        instance.goals.append(found[0])
        return expand(found[0], found[1], type)

    def _match(self, pattern: Term, term: Term, depth: i64) -> bool:
        if pattern.loose <= depth:
            if pattern is not term:
                self._is_exact = False
            return not _differ(pattern, term)
        if isinstance(pattern, Lam):
            whole = expanded_head(pattern) if depth == 0 else None
            if whole is not None and whole.loose:
                return self._take(whole, term)
            return not isinstance(term, Lam) or self._match(pattern.body, term.body, depth + 1)
        assert isinstance(pattern, App)
        head = pattern.head
        if head.loose > depth:
            if depth == 0 and not pattern.args:
                return self._take(head, term)
            self._is_exact = False
            return True
        term = follow(term)
        assert isinstance(term, App)
        if term.head is not head or _may_change(head):
            self._is_exact = False
            return _may_change(head) or _may_change(term.head)
        for at in range(len(term.args)):
            if not self._match(pattern.args[at], term.args[at], depth):
                return False
        return True

    def _take(self, variable: Head, term: Term) -> bool:
        slot = len(self._taken) - variable.loose
        earlier = self._taken[slot]
        if earlier is TYPE:
            self._taken[slot] = term
            return True
        self._is_exact = False
        return not _differ(earlier, term)


def _visible(lemma: Lemma | None, context: Context | None) -> list[bool] | None:
    """The binders that a call of `lemma` can stand under, unless that is all of them."""
    if lemma is None or context is None:
        return None
    keep = [family_of(entry.type) in lemma.bindable for entry in context.entries()]
    return None if all(keep) else keep


def _may_change(head: Head) -> bool:
    if isinstance(head, Constant):
        return head.definition is not None or head.theory is not None
    return isinstance(head, Unknown)


def _differ(left: Term, right: Term) -> bool:
    """Whether two rigid heads face each other. Bound variables are not told apart."""
    if left is right:
        return False
    while isinstance(left, Lam) and isinstance(right, Lam):
        left, right = left.body, right.body
    left, right = follow(left), follow(right)
    if not isinstance(left, App) or not isinstance(right, App):
        return False
    if _may_change(left.head) or _may_change(right.head):
        return False
    if left.head is not right.head:
        return left.head.loose == 0 or right.head.loose == 0
    for at in range(0 if left.head.loose else len(left.args)):
        if _differ(left.args[at], right.args[at]):
            return True
    return False

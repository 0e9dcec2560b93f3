"""Twelf's way to decide `<`, `<=` and `=`. It is not sound, so it can only ever refuse."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import App, Lam, Term, family_of
from lfpy.unify.solver import unify, unsolved
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown, follow, head_of_expansion
from totality.checking import Checking
from totality.kernel.order import Measure, same_simple_type
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC, SIMULTANEOUS
from totality.kernel.variables import Variable
from totality.termination.fact_cases import Fact, cases
from totality.termination.measures import (
    applied,
    arbitrary,
    arguments,
    binder,
    is_constructed,
    sized,
)

MAX_STEPS: Final = 20_000


def twelf_follows(checking: Checking, goal: Fact, facts: list[Fact]) -> bool | None:
    """`None` if it takes long, as it does when each of many facts doubles the cases."""
    budget = Budget(MAX_STEPS, "", checking.budget.poll)
    comparison = Comparison(checking, checking.development.exact_store(budget))
    try:
        return _in_every_case(comparison, goal, facts, [], True)
    except LimitError:
        return None
    finally:
        checking.budget.spend(budget.spent())


def _in_every_case(
    comparison: Comparison, goal: Fact, pending: list[Fact], kept: list[Fact], is_new: bool
) -> bool:
    """More facts never hurt, so the goal is tried before the rest are split into cases."""
    checking = comparison.checking
    if is_new and comparison.holds(goal.left, goal.relation, goal.right, kept):
        return True
    if not pending:
        return False
    fact, rest = pending[-1], pending[:-1]
    comparison.store.budget.enter()
    alternatives = cases(checking, fact)
    if alternatives is None:
        result = _in_every_case(comparison, goal, rest, [*kept, fact], True)
    else:
        needs_all = fact.left.form != SIMULTANEOUS or fact.relation != "<"
        result = needs_all
        for case in alternatives:
            if _in_every_case(comparison, goal, rest + case, kept, False) != needs_all:
                result = not needs_all
                break
    comparison.store.budget.leave()
    return result


@final
class Comparison:
    """Each method leaves the store as it found it. Facts are `<` or `=`, and kept whole."""

    def __init__(self, checking: Checking, store: Store) -> None:
        self.checking = checking
        self.store = store
        # The unknowns for bound variables that only a parameter may replace.
        self.restricted: list[Term] = []

    def holds(self, left: Measure, relation: str, right: Measure, facts: list[Fact]) -> bool:
        if left.form == ARGUMENT:
            if relation == "=":
                return self._equal(left, right, facts)
            is_strict = relation == "<"
            is_lax = is_strict and isinstance(right.term, Lam)
            return self._below(left, right, is_strict, facts, is_lax)
        count = len(left.parts)
        if relation == "=" or (relation == "<=" and left.form == SIMULTANEOUS):
            return self._all(left, relation, right, 0, facts)
        for at in range(count):
            if self.holds(left.parts[at], "<", right.parts[at], facts):
                return left.form == LEXICOGRAPHIC or self._all(left, "<=", right, at + 1, facts)
            if not self.holds(left.parts[at], "=", right.parts[at], facts):
                return False
        return relation == "<="

    def _all(
        self, left: Measure, relation: str, right: Measure, start: int, facts: list[Fact]
    ) -> bool:
        for at in range(start, len(left.parts)):
            if not self.holds(left.parts[at], relation, right.parts[at], facts):
                return False
        return True

    def _below(
        self, left: Measure, right: Measure, strict: bool, facts: list[Fact], lax: bool = False
    ) -> bool:
        while isinstance(left.term, Lam):
            left = applied(left, arbitrary(left, True))
        self.store.budget.enter()
        outer = len(self.restricted)
        body = self._instance(right, left, lax)
        result = body is not None and self._below_atomic(left, body, strict, facts)
        del self.restricted[outer:]
        self.store.budget.leave()
        return result

    def _instance(self, function: Measure, other: Measure, lax: bool) -> Measure | None:
        """`function` at unknown arguments that do not change its size for `other`."""
        within, family = self.checking.subordination.within, family_of(other.shape)
        while isinstance(function.term, Lam):
            domain = binder(function).domain
            if not within(family_of(domain), family):
                return None
            value = self.store.fresh(domain, None)
            if within(family, family_of(domain)) and not lax:
                self.restricted.append(value)
            function = applied(function, value)
        return sized(follow(function.term), function.shape)

    def _below_atomic(self, left: Measure, right: Measure, strict: bool, facts: list[Fact]) -> bool:
        if not strict and self._equal(left, right, facts):
            return True
        larger = right.term
        assert isinstance(larger, App)
        if larger.args and is_constructed(larger):
            return any(self._below(left, part, False, facts) for part in arguments(larger))
        for at, fact in enumerate(facts):
            others = facts[:at] + facts[at + 1 :]
            if self._through(left, right, fact, False, others):
                return True
            if fact.relation == "=" and self._through(left, right, fact, True, others):
                return True
        return False

    def _through(
        self, left: Measure, right: Measure, fact: Fact, flipped: bool, others: list[Fact]
    ) -> bool:
        """Whether `right` is one side of `fact`, and `left` is below the other."""
        mark, outer = self.store.mark(), len(self.restricted)
        result = False
        if fact.relation == "<":
            if self._unify(right, fact.right):
                middle = self._instance(fact.left, fact.right, False)
                result = middle is not None and self._below(left, middle, False, others)
        else:
            middle = self._other_side(fact, flipped, right)
            # `_equal` has tried the equation, so what is left to show is `<`.
            result = middle is not None and self._below(left, middle, True, others)
        self.store.undo(mark)
        del self.restricted[outer:]
        return result

    def _other_side(self, fact: Fact, flipped: bool, known: Measure) -> Measure | None:
        """The other side of an equation, if one side, at some arguments, is `known`."""
        near, far = (fact.left, fact.right) if flipped else (fact.right, fact.left)
        while isinstance(near.term, Lam):
            value = self.store.fresh(binder(near).domain, None)
            if isinstance(far.term, Lam):
                if not same_simple_type(binder(near).domain, binder(far).domain):
                    return None
                far = applied(far, value)
            near = applied(near, value)
        return far if self._unify(known, near) else None

    def _equal(self, left: Measure, right: Measure, facts: list[Fact]) -> bool:
        mark, outer = self.store.mark(), len(self.restricted)
        result = self._equate(left, right, facts) and self._is_settled()
        self.store.undo(mark)
        del self.restricted[outer:]
        return result

    def _equate(self, left: Measure, right: Measure, facts: list[Fact]) -> bool:
        """Unlike the others, it keeps its assignments when it succeeds."""
        if not same_simple_type(left.shape, right.shape):
            return False
        mark, outer = self.store.mark(), len(self.restricted)
        if unify(self.store, left.term, right.term):
            return True
        self.store.undo(mark)
        if not any(fact.relation == "=" for fact in facts):
            return False
        self.store.budget.step()
        if isinstance(left.term, Lam):
            value = arbitrary(left, True)
            return self._equate(applied(left, value), applied(right, value), facts)
        if self._congruent(follow(left.term), follow(right.term), facts):
            return True
        for at, fact in enumerate(facts):
            for flipped in (False, True) if fact.relation == "=" else ():
                self.store.undo(mark)
                del self.restricted[outer:]
                middle = self._other_side(fact, flipped, right)
                if middle is not None and self._equate(left, middle, facts[:at] + facts[at + 1 :]):
                    return True
        return False

    def _congruent(self, left: Term, right: Term, facts: list[Fact]) -> bool:
        if not isinstance(left, App) or not isinstance(right, App):
            return False
        if left.head is not right.head or isinstance(left.head, Unknown):
            return False
        others = arguments(right)
        return all(self._equate(part, others[at], facts) for at, part in enumerate(arguments(left)))

    def _unify(self, left: Measure, right: Measure) -> bool:
        same_type = same_simple_type(left.shape, right.shape)
        return same_type and unify(self.store, left.term, right.term)

    def _is_settled(self) -> bool:
        if self.store.postponed and unsolved(self.store):
            return False
        for value in self.restricted:
            head = head_of_expansion(value)
            if not isinstance(head, Unknown) and not (
                isinstance(head, Variable) and head.is_parameter
            ):
                return False
        return True

"""Equality of canonical terms, up to definitions and constraint domains."""

from __future__ import annotations

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import is_defined, unfold
from lfpy.kernel.terms import App, Constant, Lam, Pi, Term, Theory


def theory_of(term: Term) -> Theory | None:
    if isinstance(term, App):
        head = term.head
        if isinstance(head, Constant):
            return head.theory
    return None


def distance(term: Term) -> int:
    """How many unfoldings lead from `term` to a head that is not defined."""
    if isinstance(term, App):
        head = term.head
        if isinstance(head, Constant):
            return head.distance
    return 0


def convertible(left: Term, right: Term, budget: Budget) -> bool:
    """Decide `left = right`, for two terms of one type."""
    if left is right:
        return True
    budget.enter()
    same = _same_form(left, right, budget) or _same_remembered(left, right, budget)
    budget.leave()
    return same


def _same_form(left: Term, right: Term, budget: Budget) -> bool:
    if isinstance(left, App):
        if not isinstance(right, App) or left.head is not right.head:
            return False
        if len(left.args) != len(right.args):
            return False
        for position in range(len(left.args)):
            if not convertible(left.args[position], right.args[position], budget):
                return False
        return True
    if isinstance(left, Lam):
        return isinstance(right, Lam) and convertible(left.body, right.body, budget)
    assert isinstance(left, Pi)
    return (
        isinstance(right, Pi)
        and convertible(left.domain, right.domain, budget)
        and convertible(left.body, right.body, budget)
    )


def _same_remembered(left: Term, right: Term, budget: Budget) -> bool:
    """Definitions share their parts, so without this two towers of them take exponential time."""
    if not isinstance(left, App) or not isinstance(right, App):
        return _same_meaning(left, right, budget)
    if not is_defined(left) and not is_defined(right):
        return _same_meaning(left, right, budget)
    pair = (left.head, tuple(left.args), right.head, tuple(right.args))
    if pair not in budget.equal and _same_meaning(left, right, budget):
        budget.equal.add(pair)
    return pair in budget.equal


def _same_meaning(left: Term, right: Term, budget: Budget) -> bool:
    if isinstance(left, App) and is_defined(left) and distance(left) >= distance(right):
        # Definitions are strict, hence injective: one head on both sides was settled above.
        if isinstance(right, App) and left.head is right.head:
            return False
        return convertible(unfold(left), right, budget)
    if isinstance(right, App) and is_defined(right):
        return convertible(left, unfold(right), budget)
    theory = theory_of(left) or theory_of(right)
    if theory is not None and isinstance(left, App) and isinstance(right, App):
        return theory.equal(left, right, budget)
    return False

"""Taking apart the facts that `%reduces` gives about earlier subgoals."""

from __future__ import annotations

from typing import final

from lfpy.kernel.substitution import expose, is_defined, unfold
from lfpy.kernel.terms import App, Constant, Lam, Pi, family_of
from totality import holes
from totality.checking import Checking
from totality.termination.measures import (
    ARGUMENT,
    LEXICOGRAPHIC,
    Measure,
    arguments,
    is_constructed,
    same_simple_type,
    sized,
)


@final
class Fact:
    """`left relation right`. An `=` that is not `exact` says only that the sizes agree."""

    def __init__(self, left: Measure, relation: str, right: Measure, exact: bool = True) -> None:
        self.left = left
        self.relation = relation
        self.right = right
        self.exact = exact


def cases(checking: Checking, fact: Fact) -> list[list[Fact]] | None:
    """Lists of simpler facts, one of which holds if `fact` does; `None` to keep it whole."""
    if fact.left.form != ARGUMENT:
        return _tuple_cases(checking, fact)
    left, right = _unfolded(checking, fact.left), _unfolded(checking, fact.right)
    if left is not fact.left or right is not fact.right:
        return [[Fact(left, fact.relation, right, fact.exact)]]
    if fact.relation == "=":
        return _equal_cases(checking, left, right) if fact.exact else None
    if fact.relation == "<=":
        return _weak_cases(checking, left, right)
    larger = right.term
    if isinstance(larger, Lam):
        return [[Fact(left, "<", _opened(checking, right, left))]]
    assert isinstance(larger, App)
    if is_constructed(larger) and (larger.args or isinstance(larger.head, Constant)):
        return [[Fact(left, "<=", argument)] for argument in arguments(larger)]
    return None


def _unfolded(checking: Checking, side: Measure) -> Measure:
    term = side.term
    if isinstance(term, App) and is_defined(term) and not checking.as_twelf(holes.DEFINED_FACT):
        return sized(unfold(term), side.shape)
    return side


def _opened(checking: Checking, function: Measure, smaller: Measure) -> Measure:
    """The body of `function`. Its variable is a parameter unless any term may stand for it."""
    domain = function.binder().domain
    variable, within = family_of(domain), checking.subordination.within
    is_parameter = within(smaller.family, variable)
    if is_parameter and isinstance(expose(domain), Pi) and not within(function.family, variable):
        # `smaller` may lie inside what stood for it on the way, so it cannot be taken apart.
        is_parameter = checking.as_twelf(holes.INSTANCE_FACT)
    return function.at(function.fresh(is_parameter))


def _weak_cases(checking: Checking, left: Measure, right: Measure) -> list[list[Fact]]:
    if not isinstance(left.term, Lam):
        if isinstance(right.term, Lam):
            return [[Fact(left, "<=", _opened(checking, right, left))]]
        return [[Fact(left, "<", right)], [Fact(left, "=", right)]]
    if left.family is not right.family or checking.as_twelf(holes.FUNCTION_FACT):
        return [[Fact(left, "<", right)]]
    return [[Fact(left, "<", right)], [Fact(left, "=", right, False)]]


def _equal_cases(checking: Checking, left: Measure, right: Measure) -> list[list[Fact]] | None:
    ours, theirs = left.term, right.term
    if not same_simple_type(left.shape, right.shape):
        return []
    if not isinstance(ours, App) or not isinstance(theirs, App):
        return None
    if ours.head is theirs.head:
        if ours.args and not is_constructed(ours):
            is_builtin = isinstance(ours.head, Constant)
            if is_builtin or not checking.as_twelf(holes.INJECTIVE_VARIABLE):
                return None
        others = arguments(theirs)
        return [[Fact(part, "=", others[at]) for at, part in enumerate(arguments(ours))]]
    if not is_constructed(ours) or not is_constructed(theirs):
        return None
    if isinstance(ours.head, Constant):
        return [] if isinstance(theirs.head, Constant) or theirs.args else None
    return [] if isinstance(theirs.head, Constant) and ours.args else None


def _tuple_cases(checking: Checking, fact: Fact) -> list[list[Fact]]:
    lefts, rights = fact.left.parts, fact.right.parts

    def related(relation: str, start: int, stop: int) -> list[Fact]:
        return [Fact(lefts[at], relation, rights[at]) for at in range(start, stop)]

    count = len(lefts)
    if fact.relation == "=":
        if count == 0 and not checking.as_twelf(holes.EMPTY_FACT):
            return [[]]
        return [related("=", at, at + 1) for at in range(count)]
    if fact.left.form == LEXICOGRAPHIC:
        strict = [related("=", 0, at) + related("<", at, at + 1) for at in range(count)]
        return strict if fact.relation == "<" else [*strict, [Fact(fact.left, "=", fact.right)]]
    if fact.relation == "<=":
        return [related("<=", 0, count)]
    return [
        related("<=", 0, at) + related("<", at, at + 1) + related("<=", at + 1, count)
        for at in range(count)
    ]

"""Taking apart, as Twelf does, the facts that `%reduces` gives about earlier subgoals."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import App, Constant, Lam, family_of
from totality.checking import Checking
from totality.kernel.order import Measure, same_simple_type
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC
from totality.termination.measures import applied, arbitrary, arguments, binder, is_constructed


@final
class Fact:
    def __init__(self, left: Measure, relation: str, right: Measure) -> None:
        self.left = left
        self.relation = relation
        self.right = right


def cases(checking: Checking, fact: Fact) -> list[list[Fact]] | None:
    """Lists of simpler facts that Twelf puts in place of `fact`; `None` to keep it whole."""
    left, right = fact.left, fact.right
    if left.form != ARGUMENT:
        return _tuple_cases(fact)
    if fact.relation == "=":
        return _equal_cases(left, right)
    if fact.relation == "<=" and isinstance(left.term, Lam):
        return [[Fact(left, "<", right)]]
    larger = right.term
    if isinstance(larger, Lam):
        variable = family_of(binder(right).domain)
        is_parameter = checking.subordination.within(family_of(left.shape), variable)
        return [[Fact(left, fact.relation, applied(right, arbitrary(right, is_parameter)))]]
    if fact.relation == "<=":
        return [[Fact(left, "<", right)], [Fact(left, "=", right)]]
    assert isinstance(larger, App)
    if is_constructed(larger) and (larger.args or isinstance(larger.head, Constant)):
        return [[Fact(left, "<=", argument)] for argument in arguments(larger)]
    return None


def _equal_cases(left: Measure, right: Measure) -> list[list[Fact]] | None:
    ours, theirs = left.term, right.term
    if not same_simple_type(left.shape, right.shape):
        return []
    if not isinstance(ours, App) or not isinstance(theirs, App):
        return None
    if ours.head is theirs.head:
        if ours.args and isinstance(ours.head, Constant) and ours.head.builtin:
            return None
        others = arguments(theirs)
        return [[Fact(part, "=", others[at]) for at, part in enumerate(arguments(ours))]]
    if not is_constructed(ours) or not is_constructed(theirs):
        return None
    if isinstance(ours.head, Constant):
        return [] if isinstance(theirs.head, Constant) or theirs.args else None
    return [] if isinstance(theirs.head, Constant) and ours.args else None


def _tuple_cases(fact: Fact) -> list[list[Fact]]:
    lefts, rights = fact.left.parts, fact.right.parts

    def related(relation: str, start: int, stop: int) -> list[Fact]:
        return [Fact(lefts[at], relation, rights[at]) for at in range(start, stop)]

    count = len(lefts)
    if fact.relation == "=":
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

"""Whether a comparison really follows from facts: by the proof kernel's unifier and order."""

from __future__ import annotations

from lfpy.kernel.conversion import convertible
from lfpy.kernel.terms import App, Constant, Head, Lam, Term
from totality.checking import Checking
from totality.kernel.order import Comparison, Measure, follows, same_simple_type
from totality.kernel.statements import ARGUMENT, Statement
from totality.kernel.unifier import Setting, Unifier
from totality.kernel.variables import Variable
from totality.termination.fact_cases import Fact


def really_follows(checking: Checking, family: Constant, goal: Fact, facts: list[Fact]) -> bool:
    """For a clause of `family`. An `=` says that two terms are the same, not only as high."""
    subordination, budget = checking.subordination, checking.budget
    if not facts and goal.relation != "=":
        return follows(_comparisons(goal)[0], [], subordination, budget)
    shapes: dict[Head, Term] = {}
    setting = Setting(Statement(subordination, family, [], [], []), subordination, budget)
    unifier = Unifier(setting, shapes, [])
    for fact in facts:
        for left, right in _pairs(fact.left, fact.right) if fact.relation == "=" else []:
            if not same_simple_type(left.shape, right.shape):
                return True
            _add_shapes(checking, left.term, shapes)
            _add_shapes(checking, right.term, shapes)
            unifier.equate(left.term, right.term)
    unifier.finish()
    if unifier.has_clash:
        return True
    known = [found.image(unifier.solved) for fact in facts for found in _comparisons(fact)]
    if goal.relation != "=":
        return follows(_comparisons(goal)[0].image(unifier.solved), known, subordination, budget)
    is_equal = all([_is_equal(unifier, *pair) for pair in _pairs(goal.left, goal.right)])
    return is_equal or follows(None, known, subordination, budget)


def _comparisons(fact: Fact) -> list[Comparison]:
    if fact.relation != "=":
        return [Comparison(fact.left, fact.relation == "<", fact.right)]
    return [
        Comparison(one, False, other)
        for left, right in _pairs(fact.left, fact.right)
        for one, other in ((left, right), (right, left))
    ]


def _pairs(left: Measure, right: Measure) -> list[tuple[Measure, Measure]]:
    if left.form == ARGUMENT:
        return [(left, right)]
    return [pair for at, part in enumerate(left.parts) for pair in _pairs(part, right.parts[at])]


def _add_shapes(checking: Checking, term: Term, shapes: dict[Head, Term]) -> None:
    """Indices play no part here, so a variable's shape may stand for its type."""
    while isinstance(term, Lam):
        term = term.body
    if term.flex and isinstance(term, App):
        checking.budget.step()
        if isinstance(term.head, Variable):
            shapes[term.head] = term.head.shape
        for arg in term.args:
            _add_shapes(checking, arg, shapes)


def _is_equal(unifier: Unifier, left: Measure, right: Measure) -> bool:
    if not same_simple_type(left.shape, right.shape):
        return False
    image, budget = unifier.solved.of, unifier.budget
    ours, theirs = image(left.term), image(right.term)
    sides = unifier.waiting + [(other, one) for one, other in unifier.waiting]
    return convertible(ours, theirs, budget) or any(
        convertible(ours, image(one), budget) and convertible(theirs, image(other), budget)
        for one, other in sides
    )

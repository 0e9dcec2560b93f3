"""The one order: by family, and within a class of families by height."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.substitution import expose, instantiate, is_defined, unfold
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term, family_of
from totality.kernel.arithmetic import ZERO, Bound, Formula, Height, is_satisfiable
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC, Order, RefusedError, Statement
from totality.kernel.subordination import Subordination
from totality.kernel.variables import (
    Binder,
    Substitution,
    Variable,
    abstracted,
    opened,
    quantified,
)

_ONE: Final[Height] = {ZERO: 1}


@final
class Measure:
    """A closed `term`, of whose type `shape` only the simple type counts; or a tuple of `parts`."""

    def __init__(self, form: str, term: Term, shape: Term, parts: list[Measure]) -> None:
        self.form = form
        self.term = term
        self.shape = shape
        self.parts = parts

    def image(self, substitution: Substitution) -> Measure:
        parts = [part.image(substitution) for part in self.parts]
        return Measure(self.form, substitution.of(self.term), self.shape, parts)


@final
class Comparison:
    """`left < right`, or `left <= right`."""

    def __init__(self, left: Measure, is_strict: bool, right: Measure) -> None:
        self.left = left
        self.is_strict = is_strict
        self.right = right

    def image(self, substitution: Substitution) -> Comparison:
        return Comparison(
            self.left.image(substitution), self.is_strict, self.right.image(substitution)
        )


def measure(order: Order, statement: Statement, values: list[Term], under: list[Binder]) -> Measure:
    """What `order` picks out of `values`, which stand under those binders."""
    if order.form != ARGUMENT:
        parts = [measure(part, statement, values, under) for part in order.parts]
        return Measure(order.form, TYPE, TYPE, parts)
    shape = quantified(under, statement.binders[order.position].type)
    return Measure(ARGUMENT, abstracted(under, values[order.position]), shape, [])


def follows(
    goal: Comparison | None, facts: list[Comparison], subordination: Subordination, budget: Budget
) -> bool:
    """Whether `goal` holds whenever all `facts` do; with no goal, whether they never all hold."""
    heights = Heights(subordination, budget)
    wanted = [] if goal is None else heights.formula(goal.left, goal.is_strict, goal.right)
    known = [heights.formula(fact.left, fact.is_strict, fact.right) for fact in facts]
    formulas: list[Formula] = []
    for alternative in wanted:
        if all([bound.is_evident() for bound in alternative]):
            return True
        formulas.append([[bound.negated()] for bound in alternative])
    return not is_satisfiable(formulas + known, len(heights.unknowns) + 1, budget)


@final
class Heights:
    """Turns comparisons into formulas. The unknown number n is the height of `unknowns[n - 1]`."""

    def __init__(self, subordination: Subordination, budget: Budget) -> None:
        self.subordination = subordination
        self.budget = budget
        self.unknowns: list[App] = []
        self.known: dict[App, Height] = {}

    def formula(self, left: Measure, is_strict: bool, right: Measure) -> Formula:
        if left.form != right.form or len(left.parts) != len(right.parts):
            raise RefusedError("the two sides of a comparison differ in shape")
        if left.form == ARGUMENT:
            return self._arguments(left, is_strict, right)
        # Over the parts so far: none is larger; and one is smaller in a way that decides.
        level: Formula = [[]]
        smaller: Formula = []
        for at, part in enumerate(left.parts):
            weak = self.formula(part, False, right.parts[at])
            if left.form != LEXICOGRAPHIC:
                smaller = self._both(smaller, weak)
            smaller = smaller + self._both(level, self.formula(part, True, right.parts[at]))
            level = self._both(level, weak)
        if is_strict:
            return smaller
        return smaller + level if left.form == LEXICOGRAPHIC else level

    def _both(self, first: Formula, second: Formula) -> Formula:
        self.budget.spend(len(first) * len(second))
        return [one + other for one in first for other in second]

    def _arguments(self, left: Measure, is_strict: bool, right: Measure) -> Formula:
        lower, upper = family_of(left.shape), family_of(right.shape)
        if not self.subordination.within(lower, upper):
            return []
        if not self.subordination.within(upper, lower):
            return [[]]
        low, high = self._height(left.term, left.shape), self._height(right.term, right.shape)
        return [[Bound(low, 1 if is_strict else 0, high)]]

    def _height(self, term: Term, shape: Term) -> Height:
        while isinstance(term, Lam):
            shape = expose(shape)
            assert isinstance(shape, Pi)
            parameter = Variable(term.name, shape.domain, True)
            term, shape = instantiate(term.body, [parameter.closed()]), shape.body
        # Only an application's height can be remembered: one lambda may serve at two types.
        assert isinstance(term, App)
        height = self.known.get(term)
        if height is None:
            self.budget.enter()
            height = self.known[term] = self._measured(term, shape)
            self.budget.leave()
        return height

    def _measured(self, term: App, shape: Term) -> Height:
        family, head = family_of(shape), term.head
        if family.builtin:
            return _ONE
        if is_defined(term):
            return self._height(unfold(term), shape)
        assert isinstance(head, Constant | Variable)
        binders = opened(head.type if isinstance(head, Constant) else head.shape)[0]
        counts = [self._in_one_class(family_of(binder.type), family) for binder in binders]
        if isinstance(head, Variable) and not head.is_parameter:
            args = [
                arg if counts[at] and not _is_parameter(arg) else TYPE
                for at, arg in enumerate(term.args)
            ]
            return {self._unknown(App(head, args)): 0}
        height = _ONE.copy()
        for at, arg in enumerate(term.args):
            if counts[at]:
                for unknown, offset in self._height(arg, binders[at].type).items():
                    height[unknown] = max(height.get(unknown, 0), offset + 1)
        return height

    def _in_one_class(self, one: Constant, other: Constant) -> bool:
        return self.subordination.within(other, one) and self.subordination.within(one, other)

    def _unknown(self, term: App) -> int:
        """In `term`, the arguments that cannot change its height are blanked out."""
        for at, other in enumerate(self.unknowns):
            if self._alike(term, other):
                return at + 1
        self.unknowns.append(term)
        return len(self.unknowns)

    def _alike(self, left: Term, right: Term) -> bool:
        """Whether they are the same but for which parameter stands where."""
        if left is right:
            return True
        self.budget.step()
        if isinstance(left, Lam):
            return isinstance(right, Lam) and self._alike(left.body, right.body)
        if not isinstance(left, App) or not isinstance(right, App):
            return False
        ours, theirs = left.head, right.head
        if ours is not theirs and not (
            isinstance(ours, Variable)
            and isinstance(theirs, Variable)
            and ours.is_parameter
            and theirs.is_parameter
            and same_simple_type(ours.shape, theirs.shape)
        ):
            return False
        return all([self._alike(arg, right.args[at]) for at, arg in enumerate(left.args)])


def _is_parameter(term: Term) -> bool:
    head = expanded_head(term)
    return isinstance(head, Variable) and head.is_parameter


def same_simple_type(left: Term, right: Term) -> bool:
    left, right = expose(left), expose(right)
    if isinstance(left, Pi) and isinstance(right, Pi):
        same_domain = same_simple_type(left.domain, right.domain)
        return same_domain and same_simple_type(left.body, right.body)
    if isinstance(left, Pi) or isinstance(right, Pi):
        return False
    return family_of(left) is family_of(right)

"""Unification that loses no solution.

Invariant: every solution of the equations given so far is an instance of `solved` under which the
`waiting` equations hold. So after a clash there is none.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import convertible, theory_of
from lfpy.kernel.expansion import bound_indices
from lfpy.kernel.substitution import apply, is_defined, unfold
from lfpy.kernel.terms import App, Constant, Head, Lam, Term, variable
from totality.kernel.statements import Block, Statement
from totality.kernel.subordination import Subordination
from totality.kernel.variables import (
    Substitution,
    Variable,
    abstracted,
    opened,
    spine,
    strengthened,
)

Equation = tuple[Term, Term]  # It holds for all values of its loose variables.


@final
class Instance:
    """An instance of `block` in the ambient context. Two of a goal may be the same one."""

    def __init__(self, block: Block, values: list[Term], parameters: list[Variable]) -> None:
        self.block = block
        self.values = values  # Those of the `some` variables.
        self.parameters = parameters


@final
class Setting:
    """What all the goals of one statement share."""

    def __init__(self, statement: Statement, subordination: Subordination, budget: Budget) -> None:
        self.statement = statement
        self.subordination = subordination
        self.budget = budget


@final
class Unifier:
    """For the variables of `types` and the parameters of `instances`, which it leaves unchanged."""

    def __init__(
        self, setting: Setting, types: dict[Head, Term], instances: list[Instance]
    ) -> None:
        self.setting = setting
        self.budget = setting.budget
        self.types = types
        self.instances = instances
        self.added: dict[Head, Term] = {}  # The types of new variables.
        self.solved = Substitution(self.budget)  # A value may mention variables solved after it.
        self.waiting: list[Equation] = []
        self.has_clash = False
        self._is_stuck = False

    def finish(self) -> None:
        """Try the waiting equations again while that helps, and bring `solved` up to date."""
        values, count = self.solved.values, -1
        while self.waiting and count < len(values) and not self.has_clash:
            count, waiting, self.waiting = len(values), self.waiting, []
            for left, right in waiting:
                self.equate(left, right)
        if not self.has_clash:
            for head in reversed(list(values)):
                values[head] = self._current(values[head])

    def equate(self, left: Term, right: Term) -> None:
        """The two are objects of one simple type, or atomic types of one family."""
        if left is right or self.has_clash:
            return
        while isinstance(left, Lam):
            assert isinstance(right, Lam)
            left, right = left.body, right.body
        if is_defined(left) and not left.flex and convertible(left, right, self.budget):
            return
        self.budget.enter()
        self._applications(self._exposed(left), self._exposed(right))
        self.budget.leave()

    def _applications(self, left: App, right: App) -> None:
        ours, theirs = _flexible(left), _flexible(right)
        if ours is not None and ours is theirs:
            is_done = self._intersect(ours, left, right)
        elif ours is not None or theirs is not None:
            is_done = ours is not None and self._solve(ours, left, right)
            if not is_done and theirs is not None and theirs not in self.solved.values:
                is_done = self._solve(theirs, right, left)
        else:
            is_done = theory_of(left) is None and theory_of(right) is None
            if is_done:
                self._rigid(left, right)
        if not is_done:
            self._wait(self._current(left), self._current(right))

    def _wait(self, left: Term, right: Term) -> None:
        if convertible(left, right, self.budget):
            return
        if self._is_arithmetic(left) and self._is_arithmetic(right):
            self.has_clash = True
        else:
            self.waiting.append((left, right))

    def _is_arithmetic(self, term: Term) -> bool:
        """Whether it holds nothing but literals and operators, and so has one value."""
        self.budget.step()
        if not isinstance(term, App) or not isinstance(term.head, Constant):
            return False
        return term.head.builtin and all([self._is_arithmetic(arg) for arg in term.args])

    def _rigid(self, left: App, right: App) -> None:
        if left.head is not right.head:
            self._merge(left.head, right.head)
        if not self.has_clash:
            for at, arg in enumerate(left.args):
                self.equate(arg, right.args[at])

    def _merge(self, left: Head, right: Head) -> None:
        """Two heads can be equal only as the same entry of the same instance."""
        ours, theirs = self._instance(left), self._instance(right)
        if ours is None or theirs is None or ours.block is not theirs.block:
            self.has_clash = True
            return
        for at, parameter in enumerate(ours.parameters):
            if (parameter is left) != (theirs.parameters[at] is right):
                self.has_clash = True
                return
        for at, parameter in enumerate(ours.parameters):
            self.solved.values[parameter] = theirs.parameters[at].closed()
        for at, value in enumerate(ours.values):
            self.equate(value, theirs.values[at])

    def _instance(self, head: Head) -> Instance | None:
        if head.flex:
            for instance in self.instances:
                if head in instance.parameters:
                    return instance
        return None

    def _intersect(self, head: Variable, left: App, right: App) -> bool:
        """`F xs = F ys` holds just if F ignores the places where they differ."""
        ours, theirs = self._pattern(left), self._pattern(right)
        if ours is None or theirs is None:
            return False
        keep = [index == theirs[at] for at, index in enumerate(ours)]
        if all(keep):
            return True
        subordination = self.setting.subordination
        is_fixed = subordination.within(head.family, self.setting.statement.family)
        if is_fixed and not subordination.may_commute(head.family):
            return self._prune(head, keep)
        # `F x y = F y x` holds of `[x] [y] x + y`. Only what one side lacks is sure to be unused.
        keep = [index in theirs for index in ours]
        if all(keep) or not self._prune(head, keep):
            return False
        self.equate(left, right)
        return True

    def _solve(self, head: Variable, flex: App, other: App) -> bool:
        """Solve `flex = other` if `flex` is a pattern. A clash counts as done."""
        indices = self._pattern(flex)
        if indices is None:
            return False
        self._is_stuck = False
        body = self._inverted(other, head, indices, 0, True)
        if self.instances and self._is_after_itself(head, body, []):
            self.has_clash = True
        if not self._is_stuck and not self.has_clash:
            self.solved.values[head] = abstracted(opened(head.shape)[0], body) if indices else body
        return self.has_clash or not self._is_stuck

    def _inverted(
        self, term: Term, target: Variable, indices: list[int], depth: i64, is_rigid: bool
    ) -> Term:
        """`term` with `indices` renamed to n-1 .. 0. If `is_rigid`, no instance can drop it."""
        if term.loose <= depth and not term.flex:
            return term
        if isinstance(term, Lam):
            body = self._inverted(term.body, target, indices, depth + 1, is_rigid)
            return term if body is term.body else Lam(term.name, body)
        term = self._exposed(term)
        head = _flexible(term)
        if head is not None:
            own = self._pattern(term) if is_rigid else None
            if head is target:
                return self._obstacle(term, own is not None)
            if own:
                keep = [index < depth or index - depth in indices for index in own]
                if not all(keep) and self._prune(head, keep):
                    return self._inverted(term, target, indices, depth, is_rigid)
        index = term.head.loose - 1 - depth
        if index >= 0 and index not in indices:
            return self._obstacle(term, is_rigid)
        is_rigid = is_rigid and head is None and theory_of(term) is None
        self.budget.enter()
        args = term.args
        for at in range(len(args)):
            arg = self._inverted(args[at], target, indices, depth, is_rigid)
            if arg is not args[at]:
                args = args.copy() if args is term.args else args
                args[at] = arg
        self.budget.leave()
        if index >= 0:
            return variable(depth + len(indices) - 1 - indices.index(index), args)
        return term if args is term.args else App(term.head, args)

    def _obstacle(self, term: Term, is_clash: bool) -> Term:
        self.has_clash = self.has_clash or is_clash
        self._is_stuck = True
        return term

    def _is_after_itself(self, target: Variable, term: Term, inside: list[Instance]) -> bool:
        """Whether `term` rigidly holds a parameter that is declared after all of `target`.

        `term` is part of the `some` values of the instances that it is `inside`.
        """
        while isinstance(term, Lam):
            term = term.body
        if not term.flex:
            return False
        term = self._exposed(term)
        if _flexible(term) is not None or theory_of(term) is not None:
            return bool(inside) and term.head is target and self._pattern(term) is not None
        self.budget.enter()
        found = any([self._is_after_itself(target, arg, inside) for arg in term.args])
        instance = self._instance(term.head)
        if instance is not None and instance not in inside:
            for value in instance.values:
                found = found or self._is_after_itself(target, value, [*inside, instance])
        self.budget.leave()
        return found

    def _prune(self, head: Variable, keep: list[bool]) -> bool:
        """Make `head` ignore the arguments that are not kept, if its type allows that."""
        binders, type = opened(self._current(self.added.get(head) or self.types[head]))
        smaller = strengthened(binders, keep, type)
        if smaller is None:
            return False
        new = Variable(head.name, smaller)
        self.added[new] = smaller
        self.solved.values[head] = abstracted(binders, App(new, spine(binders, keep)))
        return True

    def _pattern(self, term: App) -> list[int] | None:
        return bound_indices([self._current(arg) for arg in term.args])

    def _exposed(self, term: Term) -> App:
        """`term` with neither a solved variable nor a definition at its head."""
        while True:
            assert isinstance(term, App)
            value = self.solved.values.get(term.head) if term.head.flex else None
            if value is None and not is_defined(term):
                return term
            self.budget.step()
            term = unfold(term) if value is None else apply(value, term.args)

    def _current(self, term: Term) -> Term:
        """`term` with no solved variable in it."""
        while True:
            image = self.solved.of(term)
            if image is term:
                return term
            term = image


def _flexible(term: App) -> Variable | None:
    head = term.head
    return head if isinstance(head, Variable) and not head.is_parameter else None

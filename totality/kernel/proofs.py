"""The kernel drives a proof. A strategy only answers which rule is next, and may be wrong."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.checker import Checker, IllTypedError
from lfpy.kernel.substitution import mark_variables
from lfpy.kernel.terms import TYPE, Term, family_of
from totality.kernel.calls import Part, call, check_return, check_world
from totality.kernel.goals import Goal, first_goal
from totality.kernel.order import Comparison, follows, measure, same_simple_type
from totality.kernel.statements import ARGUMENT, Block, Order, RefusedError, Statement
from totality.kernel.subordination import Subordination
from totality.kernel.unifier import Setting
from totality.kernel.variables import Binder, Variable


@mypyc_attr(allow_interpreted_subclasses=True)
class Strategy:
    def choose(self, goal: Goal) -> Rule:
        raise NotImplementedError


class Rule:
    """The goals that it leaves go to the strategy `then`."""

    then: Strategy | None = None


@final
class Split(Rule):
    def __init__(self, variable: Variable, then: Strategy) -> None:
        self.variable = variable
        self.then = then


@final
class UseEquations(Rule):
    def __init__(self, then: Strategy) -> None:
        self.then = then


@final
class Call(Rule):
    """`parts` divide the local `binders`, and `division` the blocks of the caller's world."""

    def __init__(
        self, callee: Statement, binders: list[Binder], inputs: list[Term], then: Strategy
    ) -> None:
        self.callee = callee
        self.binders = binders
        self.inputs = inputs
        self.then = then
        self.parts: list[Part] = []
        self.division: dict[Block, list[Part]] = {}
        self.by: Proof | None = None  # A proof of the callee that is in no ledger.


@final
class Return(Rule):
    def __init__(self, outputs: list[Term]) -> None:
        self.outputs = outputs


@final
class Absurd(Rule):
    """The comparisons among the facts cannot all hold."""


@final
class Member:
    """A statement of a group, to be proved by induction on `order`."""

    def __init__(self, statement: Statement, order: Order, strategy: Strategy) -> None:
        self.statement = statement
        self.order = order
        self.strategy = strategy


@final
class Proof:
    """The `statements` of a group hold if those that it `uses` do. Making one checks it."""

    def __init__(self, group: list[Member], subordination: Subordination, budget: Budget) -> None:
        self.subordination = subordination
        self.statements = [member.statement for member in group]
        self.uses: dict[Statement, None] = {}
        self._orders = [member.order for member in group]
        self._fitting: set[Statement] = set()  # The callees whose worlds the caller's fits.
        self._is_complete = False
        try:
            for member in group:
                _check_statement(member, subordination, budget)
            for rank, member in enumerate(group):
                self._prove(rank, member.strategy, Setting(member.statement, subordination, budget))
        except IllTypedError as error:
            raise RefusedError(str(error)) from None
        self._is_complete = True

    def _prove(self, rank: int, strategy: Strategy, setting: Setting) -> None:
        self._fitting.clear()
        pending = [(first_goal(setting), strategy)]
        while pending:
            setting.budget.step()
            goal, strategy = pending.pop()
            rule = strategy.choose(goal)
            for left in reversed(self._apply(rank, goal, rule)):
                assert rule.then is not None
                pending.append((left, rule.then))

    def _apply(self, rank: int, goal: Goal, rule: Rule) -> list[Goal]:
        if isinstance(rule, Split):
            return goal.split(rule.variable)
        if isinstance(rule, UseEquations):
            return goal.use_equations()
        if isinstance(rule, Call):
            return [self._call(rank, goal, rule)]
        if isinstance(rule, Return):
            check_return(goal, rule.outputs)
        elif not follows(None, goal.comparisons, self.subordination, goal.setting.budget):
            raise RefusedError("the facts are not contradictory")
        return []

    def _call(self, rank: int, goal: Goal, rule: Call) -> Goal:
        setting, callee, by = goal.setting, rule.callee, rule.by
        if callee not in self._fitting:
            check_world(setting, callee, rule.division)
            self._fitting.add(callee)
        after = call(goal, callee, rule.binders, rule.inputs, rule.parts)
        if callee in self.statements:
            theirs = self.statements.index(callee)
            smaller = measure(self._orders[theirs], callee, after.made, rule.binders)
            larger = measure(self._orders[rank], setting.statement, goal.inputs, [])
            descent = Comparison(smaller, theirs >= rank, larger)
            if not follows(descent, goal.comparisons, self.subordination, setting.budget):
                raise RefusedError("the measure of a recursive call is not smaller")
        elif by is None:
            self.uses[callee] = None
        else:
            is_current = by.subordination is self.subordination
            is_current = is_current and callee.made_after is setting.statement.made_after
            if not by._is_complete or callee not in by.statements or not is_current:
                raise RefusedError("the proof given is not one of the callee, in this signature")
            self.uses.update(by.uses)
        return after


def _check_statement(member: Member, subordination: Subordination, budget: Budget) -> None:
    statement, signature = member.statement, subordination.signature
    is_current = statement.made_after is subordination.growth[-1]
    if not is_current or len(subordination.seen) != len(signature.constants):
        raise RefusedError("the signature has grown since the statement was made")
    checker = Checker(budget, signature, {})
    for at, binder in enumerate(statement.binders):
        checker.check(binder.type, TYPE)
        checker.context.append(binder.type)
        is_inside = subordination.within(family_of(binder.type), statement.family)
        if not is_inside or not subordination.respects(binder.type):
            raise RefusedError("a binder of the statement is outside its families")
        seen = [False] * at
        mark_variables(binder.type, seen, at, 0)
        if statement.is_input[at] and any(
            [seen[p] and not statement.is_input[p] for p in range(at)]
        ):
            raise RefusedError("the type of an input mentions an output")
    for left, right in statement.equations:
        if not same_simple_type(statement.binders[left].type, statement.binders[right].type):
            raise RefusedError("the sides of a promised equation differ in type")
    for block in statement.blocks:
        if block not in subordination.blocks:
            raise RefusedError("a block is not one of the signature's")
    _check_order(member.order, statement)


def _check_order(order: Order, statement: Statement) -> None:
    if order.form == ARGUMENT and not statement.is_input[order.position]:
        raise RefusedError("induction is on an output")
    for part in order.parts:
        _check_order(part, statement)

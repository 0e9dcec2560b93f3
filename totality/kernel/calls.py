"""The rules that check terms: calling a theorem, and returning outputs."""

from __future__ import annotations

from typing import final

from lfpy.kernel.checker import Checker
from lfpy.kernel.conversion import convertible
from lfpy.kernel.expansion import expand_variable
from lfpy.kernel.substitution import instantiate, instantiate_first, shift
from lfpy.kernel.terms import TYPE, Head, Term, family_of
from totality.kernel.goals import Goal
from totality.kernel.order import Comparison, follows, measure
from totality.kernel.statements import Block, RefusedError, Statement
from totality.kernel.unifier import Setting
from totality.kernel.variables import Binder, raised


@final
class Part:
    """Among some binders, those at `positions` are an instance of `block`.

    Its `some` variables have `values`, in the scope of the first `start` binders.
    """

    def __init__(self, block: Block, start: int, values: list[Term], positions: list[int]) -> None:
        self.block = block
        self.start = start
        self.values = values
        self.positions = positions


def _checker(setting: Setting, types: dict[Head, Term], binders: list[Binder]) -> Checker:
    checker = Checker(setting.budget, setting.subordination.signature, types)
    checker.context = [binder.type for binder in binders]
    return checker


def check_world(setting: Setting, callee: Statement, division: dict[Block, list[Part]]) -> None:
    """Every context of the caller is one of the callee. A block that it lacks needs a division."""
    if not setting.subordination.within(callee.family, setting.statement.family):
        raise RefusedError("the callee's families are not among the caller's")
    for block in setting.statement.blocks:
        if block not in callee.blocks:
            _check_division(setting, {}, block.binders, block.some, callee, division.get(block, []))


def _check_division(
    setting: Setting,
    types: dict[Head, Term],
    binders: list[Binder],
    first: int,
    callee: Statement,
    parts: list[Part],
) -> None:
    """From `first` on, `binders` are the instances `parts`, and others that end outside its S."""
    count = len(binders)
    unplaced = set(range(first, count))
    for part in parts:
        block = part.block
        if block not in callee.blocks:
            raise RefusedError("a block is not in the callee's world")
        if len(part.values) != block.some or len(part.positions) != len(block.entries):
            raise RefusedError("an instance is not whole")
        if not 0 <= part.start <= count:
            raise RefusedError("an instance starts outside the binders")
        checker = _checker(setting, types, binders[: part.start])
        for at, value in enumerate(part.values):
            checker.check(value, instantiate_first(block.binders[at].type, part.values, at))
        values = [shift(value, count - part.start, 0) for value in part.values]
        earliest = part.start
        for position in part.positions:
            if position < earliest or position not in unplaced:
                raise RefusedError("an entry is out of order, or is in two instances")
            unplaced.remove(position)
            earliest = position + 1
            type = shift(binders[position].type, count - position, 0)
            wanted = instantiate(block.binders[len(values)].type, values)
            if not convertible(type, wanted, setting.budget):
                raise RefusedError("a declaration does not have the type of its entry")
            values.append(expand_variable(count - 1 - position, type))
    for position in sorted(unplaced):
        if setting.subordination.within(family_of(binders[position].type), callee.family):
            raise RefusedError("a declaration that matters to the callee is in no instance")


def call(
    goal: Goal, callee: Statement, binders: list[Binder], inputs: list[Term], parts: list[Part]
) -> Goal:
    """`goal` with what `callee` gives for `inputs` under `binders`, which `parts` divide."""
    setting = goal.setting
    checker = _checker(setting, goal.types, [])
    for binder in binders:
        checker.check(binder.type, TYPE)
        if not setting.subordination.respects(binder.type):
            raise RefusedError("a local binder does not respect subordination")
        checker.context.append(binder.type)
    if binders or parts:
        _check_division(setting, goal.types, binders, 0, callee, parts)
    if len(inputs) != callee.is_input.count(True):
        raise RefusedError("a call has the wrong number of inputs")
    after = Goal(setting, goal.types.copy(), goal.inputs)
    values, given = after.made, 0
    for at, binder in enumerate(callee.binders):
        type = instantiate(binder.type, values)
        if callee.is_input[at]:
            checker.check(inputs[given], type)
            values.append(inputs[given])
            given += 1
        else:
            values.append(raised(binder.name, binders, type, setting.subordination, after.types))
    after.instances = goal.instances
    after.comparisons = goal.comparisons + promised(callee, values, binders)
    after.equations = goal.equations + [(values[a], values[b]) for a, b in callee.equations]
    return after


def check_return(goal: Goal, outputs: list[Term]) -> None:
    setting = goal.setting
    statement = setting.statement
    if len(outputs) != statement.is_input.count(False):
        raise RefusedError("a return has the wrong number of outputs")
    checker = _checker(setting, goal.types, [])
    values, given = goal.inputs.copy(), 0
    for at, binder in enumerate(statement.binders):
        if not statement.is_input[at]:
            checker.check(outputs[given], instantiate_first(binder.type, values, at))
            values[at] = outputs[given]
            given += 1
    for left, right in statement.equations:
        if not convertible(values[left], values[right], setting.budget):
            raise RefusedError("a promised equation does not hold")
    for promise in promised(statement, values, []):
        if not follows(promise, goal.comparisons, setting.subordination, setting.budget):
            raise RefusedError("a promised comparison does not follow")


def promised(statement: Statement, values: list[Term], under: list[Binder]) -> list[Comparison]:
    promises = []
    for decrease in statement.decreases:
        left = measure(decrease.left, statement, values, under)
        right = measure(decrease.right, statement, values, under)
        promises.append(Comparison(left, decrease.is_strict, right))
    return promises

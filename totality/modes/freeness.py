"""A subgoal's outputs must be received by variables that have no value yet."""

from __future__ import annotations

from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.terms import App
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.checking import Checking
from totality.clauses import Clause
from totality.facts import Mode
from totality.failures import Lacking, NotFree
from totality.modes.variable_states import KNOWN, OPEN, Variable, add_all, add_strict, extended


def check_freeness(checking: Checking, clause: Clause) -> None:
    _clause(checking, clause, clause.telescope, [], 0, -1)


def _clause(
    checking: Checking,
    whole: Clause,
    clause: Telescope,
    outer: list[Variable],
    count: int,
    within: int,
) -> None:
    """`within` is the binder of `whole` that holds `clause`, or -1 if it is the whole."""
    used = clause.used
    if all(used):
        return
    scope = extended(outer, count, clause, False)
    head = _mode(checking, whole, clause, within)
    _bind(clause.target, head.inputs, scope, len(scope))
    for position in range(len(used) - 1, -1, -1):
        if used[position]:
            continue
        binder = position if within < 0 else within
        goal = clause.part(position)
        inner, size = scope, count + position
        if goal.domains:
            inner = extended(scope, size, goal, True)
            for at, is_parameter in enumerate(goal.used):
                if not is_parameter:
                    states = [variable.state for variable in inner]
                    _clause(checking, whole, goal.part(at), inner, size + at, binder)
                    for index, variable in enumerate(inner):
                        variable.state = states[index]
            size = len(inner)
        mode = _mode(checking, whole, goal, binder)
        for argument in mode.outputs:
            variable_at_fault = _not_free(goal, argument, inner, size)
            if variable_at_fault is not None:
                raise NotFree(whole, binder, variable_at_fault.name, mode, argument)
        _bind(goal.target, mode.outputs, inner, size)


def _mode(checking: Checking, whole: Clause, part: Telescope, binder: int) -> Mode:
    mode = checking.facts.modes.get(part.head)
    if mode is None:
        raise Lacking("mode", whole, binder, part.head, "mode")
    return mode


def _bind(call: App, positions: list[int], scope: list[Variable], count: int) -> None:
    found: list[Variable] = []
    for position in positions:
        add_all(call.args[position], scope, count, 0, found)
    for variable in found:
        variable.state = KNOWN


def _not_free(goal: Telescope, argument: int, scope: list[Variable], count: int) -> Variable | None:
    """A known variable in that output, unless the output's type fixes it anyway."""
    args = goal.target.args
    found: list[Variable] = []
    add_all(args[argument], scope, count, 0, found)
    known = [variable for variable in found if variable.state != OPEN]
    if not known:
        return None
    type = instantiate_first(telescope_of(goal.head).domains[argument], args, argument)
    fixed: list[Variable] = []
    add_strict(type, scope, count, 0, fixed)
    for variable in known:
        if variable not in fixed:
            return variable
    return None

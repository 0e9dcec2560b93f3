"""Mode checking: given values for its inputs, a clause gives values to all that needs one."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import App, Constant
from lfpy.syntax.telescope import Telescope
from totality.checking import Checking
from totality.clauses import Clause
from totality.facts import UNIQUE_OUTPUT, Mode
from totality.failures import Lacking, MayWait, NotGround
from totality.modes.variable_states import (
    AMBIGUOUS,
    KNOWN,
    Variable,
    add_strict,
    extended,
    first_below,
)
from totality.termination.measures import positions


@final
class Flow:
    """Follows one clause under the `%mode`s, or under the `%unique`s if `of_uniqueness`."""

    def __init__(self, checking: Checking, clause: Clause, of_uniqueness: bool = False) -> None:
        self.checking = checking
        self.clause = clause
        self.of_uniqueness = of_uniqueness
        # Whether what a `%reduces` compares must have values too, so that no equation on it waits.
        self.of_facts = False
        self.checks_head = True  # For that, whether the clause's own head counts.
        self.binder = 0  # The part of the clause that is being looked at.

    def check(self) -> None:
        self._clause(self.clause.telescope, [], 0, True)

    def _clause(
        self, clause: Telescope, outer: list[Variable], count: int, is_outermost: bool
    ) -> None:
        self.checking.budget.step()
        scope = extended(outer, count, clause, False)
        size = len(clause.domains)
        if is_outermost:
            self.binder = size
        mode = self._mode(clause.head)
        for position in mode.inputs:
            self._give(clause.target, position, scope, len(scope), KNOWN)
        used = clause.used
        for position in range(size - 1, -1, -1):
            if not used[position] and not (is_outermost and self._is_bodys_own(position)):
                if is_outermost:
                    self.binder = position
                self._subgoal(clause.part(position), scope, count + position)
        if is_outermost:
            self.binder = size
        for position in mode.outputs:
            self._need(clause.target, mode, position, scope, len(scope), "output")
            if mode.signs[position] == UNIQUE_OUTPUT:
                self._need(clause.target, mode, position, scope, len(scope), "ambiguous")
        if not is_outermost or self.checks_head:
            self._need_compared(clause, scope, len(scope))

    def _is_bodys_own(self, position: int) -> bool:
        """An implicit argument that only a definition's body uses is no premise, unless it runs."""
        constant = self.clause.constant
        if constant is None or constant.definition is None or position >= constant.implicit:
            return False
        return constant not in self.checking.signature.clauses(self.clause.telescope.head)

    def _subgoal(self, goal: Telescope, scope: list[Variable], count: int) -> None:
        is_determined = self.of_uniqueness
        if goal.domains:
            scope = extended(scope, count, goal, True)
            for position, used in enumerate(goal.used):
                if not used:
                    self._assumption(goal.part(position), scope, count + position)
            count = len(scope)
        call = goal.target
        if goal.head.builtin and not self.of_uniqueness:
            mode = self._builtin_mode(goal, scope, count)
        else:
            mode = self._mode(goal.head)
        for position in mode.inputs:
            self._need(call, mode, position, scope, count, "input")
            if is_determined:
                is_determined = first_below(call.args[position], scope, count, 0, KNOWN) is None
        for position in mode.outputs:
            is_unique = is_determined and mode.signs[position] == UNIQUE_OUTPUT
            self._give(call, position, scope, count, KNOWN if is_unique else AMBIGUOUS)
        if self.checking.is_extended or not any(goal.used):
            self._need_compared(goal, scope, count)

    def _need_compared(self, call: Telescope, scope: list[Variable], count: int) -> None:
        if not self.of_facts:
            return
        for reduction in self.checking.reductions(self.checking.reduction(call.head)):
            for position in positions(reduction.left) + positions(reduction.right):
                variable = first_below(call.target.args[position], scope, count, 0, AMBIGUOUS)
                if variable is not None:
                    raise MayWait(self.clause, self.binder, variable.name, call.head)

    def _assumption(self, clause: Telescope, scope: list[Variable], count: int) -> None:
        """It may never be used, so what it would give a value to is forgotten."""
        states = [variable.state for variable in scope]
        self._clause(clause, scope, count, False)
        for position, variable in enumerate(scope):
            variable.state = states[position]

    def _mode(self, family: Constant) -> Mode:
        checking = self.checking
        mode = checking.unique(family) if self.of_uniqueness else checking.facts.modes.get(family)
        if mode is None:
            kind = "unique" if self.of_uniqueness else "mode"
            raise Lacking(kind, self.clause, self.binder, family, kind)
        return mode

    def _builtin_mode(self, goal: Telescope, scope: list[Variable], count: int) -> Mode:
        """The first of its modes whose inputs have values, or else the first of all."""
        record = self.checking.development.builtin_modes.get(goal.head)
        assert record is not None
        choices, span = record
        modes = [Mode(goal.head, list(signs), [""] * len(signs), span) for signs in choices]
        for mode in modes:
            inputs = [goal.target.args[at] for at in mode.inputs]
            if all(first_below(arg, scope, count, 0, AMBIGUOUS) is None for arg in inputs):
                return mode
        return modes[0]

    def _give(
        self, call: App, position: int, scope: list[Variable], count: int, state: int
    ) -> None:
        found: list[Variable] = []
        add_strict(call.args[position], scope, count, 0, found)
        for variable in found:
            variable.state = state

    def _need(
        self, call: App, mode: Mode, position: int, scope: list[Variable], count: int, why: str
    ) -> None:
        state = KNOWN if why == "ambiguous" else AMBIGUOUS
        variable = first_below(call.args[position], scope, count, 0, state)
        if variable is not None:
            failure = NotGround(self.clause, self.binder, variable.name, mode, position, why)
            failure.kind = "unique" if self.of_uniqueness else "mode"
            raise failure

"""Putting a call together: how its context divides into instances of the callee's blocks."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import Constant, Head, Term
from totality.checking import Checking
from totality.kernel.calls import Part
from totality.kernel.goals import Goal
from totality.kernel.proofs import Call, Rule, Strategy
from totality.kernel.statements import Block, Statement
from totality.kernel.variables import Binder
from totality.proving.witnesses import Witnesses
from totality.worlds import Fit


@final
class Then(Strategy):
    """Answers with a rule that was worked out beforehand."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule

    def choose(self, goal: Goal) -> Rule:
        return self.rule


@final
class Calls:
    def __init__(self, checking: Checking) -> None:
        self.checking = checking
        self._divisions: dict[tuple[Statement, Statement], dict[Block, list[Part]] | None] = {}

    def call(
        self,
        goal: Goal,
        callee: Statement,
        binders: list[Binder],
        inputs: list[Term],
        then: Strategy,
    ) -> Call | None:
        """`None` if the callee's world does not describe the context of the call."""
        division = self._division(goal.setting.statement, callee)
        parts = self._parts(binders, 0, callee.family, callee.blocks, goal.types)
        if division is None or parts is None:
            return None
        call = Call(callee, binders, inputs, then)
        call.division, call.parts = division, parts
        return call

    def misfits(self, ours: list[Block], family: Constant, theirs: list[Block]) -> list[Block]:
        """Those of `ours` that do not divide into `theirs`, the world of `family`."""
        return [
            block
            for block in ours
            if block not in theirs
            and self._parts(block.binders, block.some, family, theirs, {}) is None
        ]

    def _division(self, caller: Statement, callee: Statement) -> dict[Block, list[Part]] | None:
        if (caller, callee) not in self._divisions:
            division: dict[Block, list[Part]] = {}
            self._divisions[(caller, callee)] = None
            for block in caller.blocks:
                if block not in callee.blocks:
                    parts = self._parts(block.binders, block.some, callee.family, callee.blocks, {})
                    if parts is None:
                        return None
                    division[block] = parts
            self._divisions[(caller, callee)] = division
        return self._divisions[(caller, callee)]

    def _parts(
        self,
        binders: list[Binder],
        first: int,
        family: Constant,
        blocks: list[Block],
        at_hand: dict[Head, Term],
    ) -> list[Part] | None:
        if not binders:
            return []
        checking = self.checking

        def has_values(part: Part) -> bool:
            values = Witnesses(checking, at_hand).complete(part.values)
            part.values = values or []
            return values is not None

        fit = Fit(checking, [binder.type for binder in binders], family, first)
        return fit.run(blocks, has_values)

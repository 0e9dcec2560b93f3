"""Goals as lasting data: missing cases, and the tree of splits."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import Term
from lfpy.syntax.telescope import Telescope
from lfpy.unify.generalisation import Generalisation
from lfpy.unify.unknowns import Unknown
from totality.checking import Checking


@final
class Case:
    """A goal as a closed type. Its first `count` binders are the goal's variables.

    Any further binders are those of a subgoal. `blocks` gives, by position, the block of each
    variable that is a parameter from the world.
    """

    def __init__(self, checking: Checking, goal: Term, variable: Unknown | None = None) -> None:
        closure = Generalisation(checking.store, [goal], checking.development.scope)
        self.telescope = Telescope(closure.close_type(goal))
        self.count = len(closure.unknowns)
        self.blocks: dict[int, str] = {}
        self.split = -1  # The position of `variable`.
        for position, unknown in enumerate(closure.unknowns):
            if unknown.instance is not None:
                self.blocks[position] = unknown.instance.name
            if unknown is variable:
                self.split = position


@final
class Tree:
    """`outcome` is `covered` (by `clause`), `split` (maybe into no case), `impossible`
    (by uniqueness) or `missing`."""

    def __init__(self, case: Case, outcome: str, clause: str) -> None:
        self.case = case
        self.outcome = outcome
        self.clause = clause
        self.children: list[Tree] = []

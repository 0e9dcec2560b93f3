"""Ending one case without a split: forwards for a while, and then backwards from the outputs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.substitution import instantiate, mark_variables
from lfpy.kernel.terms import Term
from lfpy.prover.search.backward import ALL_CALLS, INDUCTION, Backward, End, Goals
from lfpy.prover.search.forward import Forward
from lfpy.prover.search.instances import Instance
from lfpy.prover.search.knowledge import Ending, Knowledge
from lfpy.prover.search.library import Library
from lfpy.prover.search.lifting import ending_of
from lfpy.prover.search.parameters import Typed
from totality.kernel.goals import Goal

MAX_COST: Final = 60
SETUP_STEPS: Final = 1_000_000
JUDGING_STEPS: Final = 300  # What it is taken to cost to have an ending judged.


@final
class Style:
    """So many calls are made forwards, with that `share` of the effort in percent."""

    def __init__(self, uses_lemmas: bool, steps: int, share: int) -> None:
        self.uses_lemmas = uses_lemmas
        self.steps = steps
        self.share = share


STYLES: Final = [Style(False, 16, 20), Style(True, 16, 40), Style(True, 400, 55)]


@final
class Attempt:
    """It depends on nothing but what it is given, so any process may make it."""

    def __init__(
        self,
        library: Library,
        goal: Goal,
        results: list[Typed],
        accepts: Callable[[Ending], bool],
        poll: Callable[[], None] | None,
    ) -> None:
        self.library = library
        self.goal = goal
        self.results = results
        self.accepts = accepts
        self.poll = poll
        self.spent = 0
        self.ending: Ending | None = None
        self.is_exhausted = True  # Whether more effort would find nothing more.

    def run(self, style: Style, effort: int) -> bool:
        knowledge = self.forwards(style, effort * style.share // 100)
        if not style.uses_lemmas and self.library.problem.lemmas:
            self._backwards(knowledge, INDUCTION, effort // 5)
        if self.ending is None:
            self._backwards(knowledge, ALL_CALLS, max(effort - self.spent, effort // 4))
        return self.ending is not None

    def forwards(self, style: Style, effort: int) -> Knowledge:
        budget = Budget(SETUP_STEPS, "", self.poll)
        knowledge = Knowledge(self.library, self.goal, self.results, budget)
        self.spent += budget.spent()
        budget = Budget(effort, "", self.poll)
        try:
            Forward(knowledge, style.uses_lemmas, budget).run(style.steps)
        except LimitError:
            self.is_exhausted = False
        self.spent += budget.spent()
        return knowledge

    def _backwards(self, knowledge: Knowledge, calls: int, effort: int) -> None:
        budget = Budget(effort, "", self.poll)
        search = Backward(knowledge, calls, budget)

        def judge(outputs: list[Term], left: int) -> bool:
            ending = ending_of(knowledge, outputs, Budget(SETUP_STEPS, "", self.poll))
            if ending is not None and self.accepts(ending):
                self.ending = ending
                return True
            budget.spend(JUDGING_STEPS)
            return False

        try:
            goals = self._outputs(search, judge)
            for cost in range(MAX_COST):
                cuts = search.cuts
                if search.run(goals, cost) or cuts == search.cuts:
                    break
        except LimitError:
            self.is_exhausted = False
        self.spent += budget.spent()

    def _outputs(self, search: Backward, judge: Callable[[list[Term], int], bool]) -> Goals:
        binders, positions = self.library.statement.binders, self.library.own.outputs
        values, outputs = list(self.goal.inputs), Instance()
        is_index = [False] * len(values)
        for at in positions:
            type = instantiate(binders[at].type, values[:at])
            values[at] = search.instances.fresh(type, None, None, outputs)
            mark_variables(binders[at].type, is_index, at, 0)
        goals = [goal for n, goal in enumerate(outputs.goals) if not is_index[positions[n]]]
        return Goals(goals, End([values[at] for at in positions], judge))

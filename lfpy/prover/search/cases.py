"""The tree of cases. Each way to go on has a share of the work, which grows with its progress."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.terms import App, Constant, Head, Lam, Term
from lfpy.prover.search.endings import STYLES, Attempt, Style
from lfpy.prover.search.forward import results_of
from lfpy.prover.search.inversion import is_inversion
from lfpy.prover.search.knowledge import Ending, Step
from lfpy.prover.search.library import Library
from lfpy.prover.search.parameters import variables_in
from lfpy.prover.search.rules import OUTSIDE
from totality.kernel.goals import Goal
from totality.kernel.variables import Variable
from totality.termination.measures import positions

FIRST_EFFORT: Final = 2_500  # Steps, for each style.
GROWTH: Final = 3
SHARED_EFFORT: Final = 200_000  # From here on, an attempt is worth a process of its own.
SECOND_LOOK: Final = 8_000
# A split's share of the work, where an attempt to end the case has 1.
FIRST_SHARE: Final = 10.0
INDUCTION_SHARE: Final = 3.0
MAX_DEPTH: Final = 12  # Splits in a row that have several cases.
MAX_INVERSIONS: Final = 4  # Of the parts of one variable, and of theirs.
MAX_CALLS_TO_SPLIT: Final = 8

FirstOf = Callable[[list[Callable[[], bool]]], int]


@final
class Case:
    """It is closed by an `ending`, by a `division` whose cases all are, or by its context."""

    def __init__(self, library: Library, goal: Goal, steps: list[Step], depth: int) -> None:
        self.library = library
        self.goal = goal
        self.steps = steps  # The calls before it, whose outputs were split.
        self.results = [part for step in steps for part in results_of(step)]
        self.depth = depth
        self.generations: dict[Head, int] = {}  # How many splits it took to reach each variable.
        self.wants_clause = False  # If so, it is not enough that it has no cases.
        self.is_closed = False
        self.is_hopeless = False
        self.ending: Ending | None = None
        self.division: Division | None = None
        self.options: list[Division] | None = None
        self.effort = FIRST_EFFORT  # For the next attempt at an ending; 0 if there is to be none.
        self.tried = 0  # Steps spent on those attempts.
        self.spent = 0
        self.compared = 0  # How many earlier endings are known not to fit it.


@final
class Division:
    """After the calls `steps`, a split of `variable` of `goal`."""

    def __init__(self, goal: Goal, steps: list[Step], variable: Variable, share: float) -> None:
        self.goal = goal
        self.steps = steps
        self.variable = variable
        self.share = share
        self.cases: list[Case] | None = None
        self.spent = 0

    def due(self) -> float:
        cases = self.cases or []
        left = len([case for case in cases if not case.is_closed])
        progress = min(len(cases) / left, 8.0) if left else 1.0
        return (self.spent + 4 * FIRST_EFFORT) / (self.share * progress)


@final
class Tree:
    """`accepts` judges an ending. `is_given` tells the cases that a block of the world proves."""

    def __init__(
        self,
        accepts: Callable[[Case, Ending], bool],
        is_given: Callable[[Case], bool],
        poll: Callable[[], None] | None,
        first_of: FirstOf | None,
    ) -> None:
        self.accepts = accepts
        self.is_given = is_given
        self.poll = poll
        self.first_of = first_of
        self.reuse: Callable[[Case], Ending | None] | None = None  # Finds an earlier one that fits.

    def advance_one(self, cases: list[Case]) -> int:
        """Work on the open case that has had least. Returns the steps spent."""
        chosen = min([case for case in cases if not case.is_closed], key=_spent)
        budget = chosen.goal.setting.budget
        before = budget.spent()
        try:
            spent = self._advance(chosen) + 1
        except LimitError:
            budget.depth = 0
            chosen.is_hopeless, spent = True, budget.spent() - before
        chosen.spent += spent
        return spent

    def _advance(self, case: Case) -> int:
        budget = case.goal.setting.budget
        earlier = None if case.wants_clause or self.reuse is None else self.reuse(case)
        if earlier is not None:
            case.is_closed, case.ending, case.options, case.division = True, earlier, [], None
            return 0
        if case.options is None:
            before = budget.spent()
            self._begin(case)
            return budget.spent() - before
        best = min(case.options, key=_due) if case.options else None
        if case.effort and (best is None or case.tried + case.effort <= best.due()):
            return self.try_ending(case)
        if best is None:
            case.is_hopeless = True
            return 0
        if best.cases is None:
            before = budget.spent()
            cases = best.cases = self._cases(case, best)
            spent = budget.spent() - before
        else:
            cases, spent = best.cases, self.advance_one(best.cases)
        best.spent += spent
        if all([part.is_closed for part in cases]):
            self._close(case, best, cases)
        elif any([part.is_hopeless for part in cases]):
            case.options.remove(best)
            case.division = case.division or best
        return spent

    def _close(self, case: Case, division: Division, cases: list[Case]) -> None:
        # A call is made only if some clause makes it.
        wants_clause = case.wants_clause or (case.library.problem.in_clauses and division.steps)
        if not wants_clause or any([has_ending(part) for part in cases]):
            case.is_closed, case.division, case.options = True, division, []
        elif cases:
            again = Case(case.library, cases[0].goal, cases[0].steps, cases[0].depth)
            again.wants_clause, again.generations = True, cases[0].generations
            cases[0] = again
        else:
            assert case.options is not None
            case.options.remove(division)

    def try_ending(self, case: Case) -> int:
        effort = case.effort
        styles = STYLES if case.library.problem.lemmas else STYLES[:1]
        attempts = [
            Attempt(case.library, case.goal, case.results, _Judge(self, case).accepts, self.poll)
            for _ in styles
        ]
        runs: list[Callable[[], bool]] = [
            _Run(attempt, styles[at], effort).run for at, attempt in enumerate(attempts)
        ]
        is_long = effort >= SHARED_EFFORT
        if is_long and self.first_of is not None and len(runs) > 1:
            winner = self.first_of(runs)
        else:
            winner = next((at for at, run in enumerate(runs) if run()), -1)
        if winner >= 0 and (attempts[winner].ending is not None or runs[winner]()):
            case.is_closed, case.ending, case.options = True, attempts[winner].ending, []
            case.division = None
        # What another process has spent is not known, and the result may not depend on that.
        spent = effort * len(runs) if is_long else sum([attempt.spent for attempt in attempts])
        is_exhausted = not is_long and all([attempt.is_exhausted for attempt in attempts])
        case.effort = 0 if is_exhausted else effort * GROWTH
        case.tried += spent
        return spent

    def simplify(self, case: Case) -> None:
        """A split may have won only by being quicker than an ending. Look a little longer."""
        division, below = case.division, leaves(case)
        if division is not None and len(division.cases or []) == 1 and len(below) == 1:
            # An inversion was made without a look. It stays if it saves a call.
            ending, case.effort = below[0].ending, FIRST_EFFORT
            if ending is not None:
                self.try_ending(case)
            if case.ending and ending and len(case.ending.steps) > len(ending.steps):
                case.ending, case.division = None, division
            case.effort = 0
        while division is not None and not case.ending and 0 < case.effort <= SECOND_LOOK:
            self.try_ending(case)
        for part in [] if case.division is None else case.division.cases or []:
            self.simplify(part)

    def _begin(self, case: Case) -> None:
        case.options = []
        if not case.wants_clause and self.is_given(case):
            case.is_closed = True
            return
        goal, problem = case.goal, case.library.problem
        held = variables_in(goal.inputs + [part.term for part in case.results])
        forced: Division | None = None
        for variable in goal.types:
            assert isinstance(variable, Variable)
            if variable not in held or not _can_split(goal, variable):
                continue
            count = len(goal.cases(variable))
            division = Division(goal, [], variable, self._share(case, variable, count))
            if count == 0 and not case.wants_clause:
                forced = division
                break
            if count == 1 and case.generations.get(variable, 0) < MAX_INVERSIONS:
                forced = forced or division
            elif count and case.depth < MAX_DEPTH:
                case.options.append(division)
        if forced is not None:
            case.options = [forced]
            case.effort = FIRST_EFFORT if case.wants_clause else 0
        elif problem.splits_outputs and case.depth < MAX_DEPTH:
            case.options += self._after_calls(case)

    def _share(self, case: Case, variable: Variable, count: int) -> float:
        library, inputs = case.library, case.goal.inputs
        generation = case.generations.get(variable, 0)
        shrinking = [expanded_head(inputs[at]) for at in positions(library.order)]
        leading = [expanded_head(inputs[at]) for at in library.leading]
        if variable in leading and generation == 0:
            return INDUCTION_SHARE if case.depth or variable is not leading[0] else FIRST_SHARE
        if variable in shrinking and generation == 0:
            return 1.0
        if library.problem.is_data(variable.family):
            return 0.3 / (1 + generation) / (1 + count / 4)
        is_narrowed = count < len(library.problem.constants(variable.family))
        return (2.0 if is_narrowed else 0.8) / (1 + 2 * generation)

    def _after_calls(self, case: Case) -> list[Division]:
        """Splits of what the cheapest calls return. Twelf allows no clause to."""
        attempt = Attempt(case.library, case.goal, case.results, _never, self.poll)
        knowledge = attempt.forwards(Style(True, MAX_CALLS_TO_SPLIT, 100), 4 * FIRST_EFFORT)
        case.goal.setting.budget.spend(attempt.spent)
        found: list[Division] = []
        for step in knowledge.steps:
            steps = knowledge.steps_for(
                [step.values[at] for at in step.lemma.outputs], knowledge.steps
            )
            goal = Goal(case.goal.setting, case.goal.types.copy(), case.goal.inputs)
            goal.instances = case.goal.instances
            for earlier in steps:
                goal.types.update(earlier.variables)
            for variable in step.variables:
                assert isinstance(variable, Variable)
                if not case.library.problem.is_data(variable.family) and _can_split(goal, variable):
                    cases = goal.cases(variable)
                    share = 0.5 if step.lemma.rank == OUTSIDE else 1.5
                    if not cases or is_inversion(cases, variable, case.library.problem):
                        share = 8.0
                    found.append(Division(goal, steps, variable, share / (1 + len(found))))
        return found

    def _cases(self, case: Case, division: Division) -> list[Case]:
        goals = division.goal.split(division.variable)
        generation = case.generations.get(division.variable, 0) + 1
        cases = []
        for goal in goals:
            moved = [step.image(goal.substitution) for step in case.steps + division.steps]
            depth = case.depth + (len(goals) > 1 or len(division.steps) > 0)
            cases.append(Case(case.library, goal, moved, depth))
            cases[-1].generations = {
                variable: case.generations.get(variable, 0)
                if variable in case.goal.types
                else generation
                for variable in goal.types
            }
        return cases


@final
class _Judge:
    def __init__(self, tree: Tree, case: Case) -> None:
        self.tree = tree
        self.case = case

    def accepts(self, ending: Ending) -> bool:
        return self.tree.accepts(self.case, ending)


@final
class _Run:
    def __init__(self, attempt: Attempt, style: Style, effort: int) -> None:
        self.attempt = attempt
        self.style = style
        self.effort = effort

    def run(self) -> bool:
        return self.attempt.run(self.style, self.effort)


def gathered(library: Library, first: Goal, cases: list[Case]) -> list[Case]:
    """Cases with the same rule under induction become parts of one, which may end as a whole."""
    at = library.leading[0] if library.leading else -1
    variable = expanded_head(first.inputs[at]) if at >= 0 else None
    if not isinstance(variable, Variable) or len(cases) < 2 or not _can_split(first, variable):
        return cases
    found: list[Case] = []
    for goal in first.split(variable):
        rule = _head(goal.inputs[at])
        parts = [case for case in cases if _head(case.goal.inputs[at]) is rule]
        if len(parts) > 1 and isinstance(rule, Constant):
            division = Division(goal, [], variable, INDUCTION_SHARE)
            division.cases, cases = parts, [case for case in cases if case not in parts]
            found.append(Case(library, goal, [], 1))
            found[-1].options = [division]
    return found + cases


def _head(term: Term) -> Head:
    while isinstance(term, Lam):
        term = term.body
    assert isinstance(term, App)
    return term.head


def _never(ending: Ending) -> bool:
    return False


def _spent(case: Case) -> int:
    return case.spent


def _due(division: Division) -> float:
    return division.due()


def _can_split(goal: Goal, variable: Variable) -> bool:
    setting = goal.setting
    if variable.is_parameter or variable.family.builtin:
        return False
    if not setting.subordination.within(variable.family, setting.statement.family):
        return False
    return not any([len(case.unifier.waiting) > 0 for case in goal.cases(variable)])


def has_ending(case: Case) -> bool:
    return any([leaf.ending is not None for leaf in leaves(case)])


def leaves(case: Case) -> list[Case]:
    """The cases of the proof; or, if `case` is open, of the split that has got furthest."""
    division = case.division if case.is_closed else _furthest(case)
    if division is None or division.cases is None:
        return [case]
    return [leaf for part in division.cases for leaf in leaves(part)]


def _furthest(case: Case) -> Division | None:
    """Below the first split, only one that had no alternative: any other may be a wrong turn."""
    options = (case.options or []) + ([] if case.division is None else [case.division])
    begun = [option for option in options if option.cases is not None]
    sure = [
        option
        for option in begun
        if len(option.cases or []) == 1 or option.share >= INDUCTION_SHARE
    ]
    return max(sure, key=lambda option: option.share) if sure else None


def unbounded(poll: Callable[[], None] | None) -> Budget:
    return Budget(1 << 60, "", poll)

"""Reading a clause back, and holding it to Twelf's rules, before anything rests on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final, final

from lfpy.elaborate.failures import Failure
from lfpy.explain.tools.source_text import tried
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Constant, Term
from lfpy.prover.clauses.drafts import Draft
from lfpy.prover.clauses.writing import Writer
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.checking import Checking
from totality.clauses import constant_clause, rigid_values, with_declared_head
from totality.coverage.inputs import check_inputs
from totality.coverage.matching import MATCH, Matcher
from totality.coverage.outputs import Outputs
from totality.coverage.procedure import input_rule
from totality.coverage.saved_goals import Case
from totality.facts import Facts
from totality.failures import InputsMissing
from totality.kernel.goals import Goal
from totality.modes.flow import Flow
from totality.modes.freeness import check_freeness
from totality.termination.obligations import Obligations
from totality.worlds import WorldCheck

STEPS: Final = 500_000  # For one clause.
COVERAGE_STEPS: Final = 10_000_000


@final
class Judge:
    """The journal must stand at the `%total`."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.development = facts.development

    def writer(self, draft: Draft) -> Writer:
        return Writer(draft, self.development.scope)

    def settle(self, draft: Draft) -> Constant | None:
        """Its clause, with no types written or else with all; `None` if neither will do."""
        clause = self.read(draft)
        if clause is None:
            for part in draft.visible():
                part.is_typed = True
            clause = self.read(draft)
        return clause

    def read(self, draft: Draft) -> Constant | None:
        """Its clause, if that passes every check and covers its goals."""
        checking = Checking(self.facts, None, Budget(STEPS))
        try:
            constant = tried(self.development, self.writer(draft).type(), checking.budget)
            if constant is None or not all([self.covers(constant, g) for g in draft.goals]):
                return None
            _check(checking, constant)
        except (Failure, LimitError):
            return None
        return constant

    def says_what_it_covers(self, draft: Draft, clause: Constant) -> bool:
        """Whether `clause` is as general as its head looks: the rest narrows no input."""
        try:
            head = tried(self.development, self.writer(draft).head(False), Budget(STEPS))
        except LimitError:
            return False
        if head is None:
            return False
        telescope = telescope_of(head)
        values, mode = rigid_values(telescope, [], False), self.facts.modes.entries[telescope.head]
        inputs = [instantiate(telescope.target.args[at], values) for at in mode.inputs]
        return self._matches(telescope_of(clause), inputs)

    def covers(self, clause: Constant, goal: Goal) -> bool:
        telescope = telescope_of(clause)
        return telescope.head is goal.setting.statement.family and self._matches(
            telescope, _inputs(goal)
        )

    def is_given(self, goal: Goal) -> bool:
        """Whether a declaration of the context is a clause for `goal`."""
        family = goal.setting.statement.family
        return any([
            self._matches(Telescope(with_declared_head(goal.types[parameter])), _inputs(goal))
            for instance in goal.instances
            for parameter in instance.parameters
            if parameter.family is family
        ])  # fmt: skip

    def _matches(self, clause: Telescope, inputs: list[Term]) -> bool:
        rule = input_rule("", clause, self.facts.modes.entries[clause.head])
        try:
            return Matcher(self.development.exact_store(Budget(STEPS))).match(rule, inputs) == MATCH
        except LimitError:
            return False

    def missing(self, family: Constant, clauses: list[Constant]) -> list[Case]:
        """The cases that Twelf would miss, with `clauses` added. It may raise `LimitError`."""
        with self._added(clauses):
            budget = Budget(COVERAGE_STEPS, "", self.development.limits.poll)
            checking = Checking(self.facts, None, budget)
            world = checking.world(family)
            assert world is not None
            try:
                check_inputs(checking, checking.mode(family), world)
            except InputsMissing as failure:
                return failure.cases
        return []

    @contextmanager
    def _added(self, clauses: list[Constant]) -> Iterator[None]:
        journal = self.development.journal
        start = journal.position
        later = journal.changes[start:]
        try:
            for clause in clauses:
                self.development.signature.add(clause)
            self.development.subordination.catch_up()
            yield
        finally:
            journal.seek(start)
            journal.changes[start:] = later


def _inputs(goal: Goal) -> list[Term]:
    is_input = goal.setting.statement.is_input
    return [input for at, input in enumerate(goal.inputs) if is_input[at]]


def _check(checking: Checking, constant: Constant) -> None:
    clause = constant_clause(constant)
    family = clause.telescope.head
    world = checking.world(family)
    assert world is not None
    Flow(checking, clause).check()
    check_freeness(checking, clause)
    WorldCheck(checking, clause, world).check()
    Obligations(checking, clause).terminates()
    Outputs(checking, clause).check()
    if checking.reduction(family) is not None:
        Obligations(checking, clause).reduces()

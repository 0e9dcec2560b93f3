"""Reading a clause back, and holding it to Twelf's rules, before anything rests on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final, final

from lfpy.elaborate.failures import Failure
from lfpy.explain.tools.source_text import Written, reconstructed
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Constant, Term
from lfpy.prover.clauses.drafts import Draft, visible
from lfpy.prover.clauses.naming import Naming
from lfpy.prover.clauses.writing import Writer
from lfpy.syntax.source import Source, Span
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.checking import Checking
from totality.clauses import constant_clause, rigid_values, with_declared_head
from totality.coverage.inputs import check_inputs
from totality.coverage.matching import MATCH, Matcher
from totality.coverage.outputs import Outputs
from totality.coverage.procedure import input_rule
from totality.coverage.saved_goals import Case
from totality.extension import open_combinations
from totality.facts import Facts, Group
from totality.failures import InputsMissing, Unconfirmed
from totality.kernel.goals import Goal
from totality.modes.flow import Flow
from totality.modes.freeness import check_freeness
from totality.termination.obligations import Obligations
from totality.worlds import WorldCheck

STEPS: Final = 500_000  # For one clause.
MAX_OPEN: Final = 200
COVERAGE_STEPS: Final = 10_000_000


@final
class Judge:
    """The journal must stand at the `%total`."""

    def __init__(self, facts: Facts, naming: Naming) -> None:
        self.facts = facts
        self.naming = naming
        self.development = facts.development
        self._refused: set[tuple[Goal, str]] = set()

    def writer(self, draft: Draft) -> Writer:
        return Writer(draft, self.naming)

    def _reconstructed(self, text: str, budget: Budget) -> Constant | None:
        written = Written(Span(Source("", text), 0, len(text)), self.naming.scope)
        return reconstructed(self.development, written, budget)

    def settle(self, draft: Draft) -> Constant | None:
        """Its clause, with more and more written out until it passes; `None` if it never does."""
        can_write = self.naming.can_write
        for part in draft.visible():
            head = part.body.head
            part.is_blank = isinstance(head, Constant) and not self.naming.can_name(head)
        for line in draft.premises:
            line.typed = [parameter for parameter in line.typed if can_write(parameter.shape)]
        text = self.writer(draft).type()
        if (draft.goals[0], text) in self._refused:
            return None
        clause = self.read(draft)
        for parts in (visible(draft.patterns()), draft.visible()):
            if clause is None:
                for part in parts:
                    part.is_typed = can_write(part.type)
                clause = self.read(draft)
        if clause is None:
            draft.declare_all()
            clause = self.read(draft)
        if clause is None:
            self._refused.add((draft.goals[0], text))
        return clause

    def read(self, draft: Draft) -> Constant | None:
        """Its clause, if that passes every check and covers its goals."""
        checking = Checking(self.facts, None, Budget(STEPS))
        try:
            constant = self._reconstructed(self.writer(draft).type(), checking.budget)
            if constant is None or not all([self.covers(constant, g) for g in draft.goals]):
                return None
            check_clause(checking, constant)
        except (Failure, LimitError):
            return None
        return constant

    def says_what_it_covers(self, draft: Draft, clause: Constant) -> bool:
        """Whether `clause` is as general as its head looks: the rest narrows no input."""
        try:
            head = self._reconstructed(self.writer(draft).head(False), Budget(STEPS))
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
        with self.added(clauses):
            budget = Budget(COVERAGE_STEPS, "", self.development.limits.poll)
            checking = Checking(self.facts, None, budget)
            world = checking.world(family)
            assert world is not None
            try:
                check_inputs(checking, checking.mode(family), world)
            except InputsMissing as failure:
                return failure.cases
        return []

    def open_combinations(
        self, group: Group, family: Constant, clauses: list[Constant]
    ) -> list[Unconfirmed]:
        """As `missing`, by the rules of the extended mode."""
        with self.added(clauses):
            budget = Budget(COVERAGE_STEPS, "", self.development.limits.poll)
            return open_combinations(Checking(self.facts, None, budget), group, family, MAX_OPEN)

    @contextmanager
    def added(self, clauses: list[Constant]) -> Iterator[None]:
        """Whatever else is added to the development meanwhile is taken back too."""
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


def check_clause(checking: Checking, constant: Constant) -> None:
    """Raises the first failure that a new clause of a `%total` has on its own."""
    checking.is_extended = checking.development.is_extended
    clause = constant_clause(constant)
    family = clause.telescope.head
    world = checking.world(family)
    assert world is not None
    Flow(checking, clause).check()
    WorldCheck(checking, clause, world).check()
    Obligations(checking, clause).terminates()
    if not checking.is_extended:
        check_freeness(checking, clause)
        Outputs(checking, clause).check()
    if checking.reduction(family) is not None:
        Obligations(checking, clause).reduces()

"""The clauses that a `%total` lacks: its missing cases are proved, written down and polished."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Final, NamedTuple

from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import TYPE, App, Constant, Head, Term, family_of
from lfpy.prover.clauses.drafts import Draft
from lfpy.prover.clauses.judging import Judge
from lfpy.prover.clauses.naming import Naming
from lfpy.prover.clauses.polishing import Polish, without_repeats
from lfpy.prover.clauses.writing import clause_names
from lfpy.prover.open_goals import described
from lfpy.prover.search.cases import Case, FirstOf, Tree, gathered, leaves, unbounded
from lfpy.prover.search.knowledge import Ending, Step
from lfpy.prover.search.library import Library, Problem
from lfpy.prover.search.parameters import variables_in
from totality.checking import Checking
from totality.coverage import saved_goals
from totality.facts import Facts, Group
from totality.failures import Unconfirmed
from totality.kernel.goals import Goal, first_goal
from totality.kernel.statements import Order, Statement
from totality.kernel.unifier import Setting
from totality.kernel.variables import Variable, opened

__all__ = ["Completion", "FirstOf", "Partial", "Written"]

MAX_ROUNDS: Final = 12  # Twelf splits in an order of its own, and so may miss further cases.
MIN_TO_REUSE: Final = 4
MAX_POLISHED: Final = 40  # Of the clauses of a proof that is not whole.


class Written(NamedTuple):
    family: Constant
    text: str


class Partial(NamedTuple):
    clauses: list[Written]
    goals: list[str]


class Completion:
    """For clauses that will stand at `position`. The journal must stand at the `%total`.

    `poll` may raise `CancelledError` to stop the search. No lemma with an `avoided` name is used.
    """

    def __init__(
        self,
        facts: Facts,
        group: Group,
        position: int,
        poll: Callable[[], None],
        first_of: FirstOf | None = None,
        avoided: Collection[str] = (),
    ) -> None:
        self.facts = facts
        self.group = group
        self.poll = poll
        naming = Naming(facts.development, position)
        self.scope = naming.scope
        self.judge = Judge(facts, naming)
        self.tree = Tree(self._accepts, lambda case: self.judge.is_given(case.goal), poll, first_of)
        problem = _problem(facts, group, [c for c in naming.constants if c.name not in avoided])
        self.libraries = [Library(problem, rank) for rank in range(len(problem.members))]
        self.roots: list[Case] = []
        self.polished: dict[Ending, Polish] = {}
        self.widened: dict[Ending, Polish] = {}
        self.tree.reuse = self._reuse
        self.answers: list[list[Written]] | None = None

    def next_proof(self) -> list[Written] | None:
        """All that is lacking. Asked again, it gives the same proof with less polish."""
        if self.answers is None:
            self.answers = []
            with suppress(LimitError), self.judge.added([]):
                self._open_to_splits()
                if self._search():
                    self.answers = self._versions()
        return self.answers.pop() if self.answers else None

    def partial(self) -> Partial:
        clauses = self._clauses()
        for polish in clauses[:MAX_POLISHED]:
            polish.drop_types(_go_on)
        open = [leaf for root in self.roots for leaf in leaves(root) if not leaf.is_closed]
        return Partial(self._written(clauses), [described(case, self.scope) for case in open])

    def functions(self) -> list[Constant]:
        """The members whose outputs are mere data, so that their types do not say what is right."""
        return [
            library.statement.family
            for library in self.libraries
            if (outputs := library.own.families(library.own.outputs))
            if all(library.problem.is_data(family) for family in outputs)
        ]

    def progress(self) -> tuple[int, int]:
        cases = [leaf for root in self.roots for leaf in leaves(root)]
        return sum(case.is_closed for case in cases), len(cases)

    def _accepts(self, case: Case, ending: Ending) -> bool:
        draft = Draft(case.goal, ending, case.steps)
        clause = self.judge.settle(draft)
        if clause is not None:
            self.polished[ending] = Polish(self.judge, draft, clause)
        return clause is not None

    def _reuse(self, case: Case) -> Ending | None:
        """In a large proof, one clause often serves many cases once it has no needless split."""
        endings = list(self.polished) if len(self.polished) >= MIN_TO_REUSE else []
        for ending in endings[case.compared :]:
            if self.polished[ending].draft.before:
                continue
            if ending not in self.widened:
                own = self.polished[ending]
                wide = self.widened[ending] = Polish(
                    self.judge, Draft(own.draft.goals[0], ending), own.clause
                )
                self.judge.settle(wide.draft)
                wide.drop_types(self.poll)
                wide.widen(self.poll)
            wide = self.widened[ending]
            if self.judge.covers(wide.clause, case.goal):
                wide.draft.goals.append(case.goal)
                self.polished[ending] = wide
                return ending
        case.compared = len(endings)
        return None

    def _open_to_splits(self) -> None:
        """The kernel splits only what is below a theorem, as a lemma is once a clause calls it."""
        problem = self.libraries[0].problem
        for library in self.libraries if problem.splits_outputs else []:
            for family in library.lemmas:
                problem.subordination.add_edge(family, library.statement.family)

    def _search(self) -> bool:
        for round in range(MAX_ROUNDS):
            roots = self._missing(self._clauses(), round > 0)
            self.roots += roots
            if not roots:
                return True
            while open := [root for root in roots if not root.is_closed and not root.is_hopeless]:
                self.poll()
                self.tree.advance_one(open)
            if not all(root.is_closed for root in roots):
                return False
            with suppress(CancelledError):
                for root in roots:
                    self.tree.simplify(root)
        return False

    def _missing(self, clauses: list[Polish], wants_clause: bool) -> list[Case]:
        roots: list[Case] = []
        for library in self.libraries:
            statement = library.statement
            setting = Setting(statement, library.problem.subordination, unbounded(self.poll))
            constants = [polish.clause for polish in clauses]
            if library.problem.splits_outputs and (wants_clause or statement.family.clauses):
                gaps = self.judge.open_combinations(self.group, statement.family, constants)
                roots += [_combination(library, setting, gap, wants_clause) for gap in gaps]
                continue
            cases = self.judge.missing(statement.family, constants)
            first = first_goal(setting)
            self._name_inputs(first)
            if cases and not wants_clause and not statement.family.clauses:
                roots.append(Case(library, first, [], 0))
                continue
            found = [Case(library, _goal(setting, case), [], 0) for case in cases]
            for root in found:
                root.wants_clause = wants_clause
            roots += found if wants_clause else gathered(library, first, found)
        return roots

    def _name_inputs(self, goal: Goal) -> None:
        mode = self.facts.modes.entries[goal.setting.statement.family]
        for at, variable in zip(mode.inputs, goal.types, strict=True):
            variable.name = variable.name or mode.names[at]

    def _clauses(self) -> list[Polish]:
        endings = [leaf.ending for root in self.roots for leaf in leaves(root)]
        return [self.polished[ending] for ending in dict.fromkeys(endings) if ending is not None]

    def _versions(self) -> list[list[Written]]:
        """Each is a proof, and plainer than the one before. The time limit ends the list."""
        clauses = self._clauses()
        versions = [self._written(clauses)]
        with suppress(CancelledError, LimitError):
            for stage in (self._with_fewer_types, self._with_fewer_splits):
                clauses = stage(clauses)
                if self._missing(clauses, True):
                    break
                versions.append(self._written(clauses))
        return [found for at, found in enumerate(versions) if found not in versions[:at]]

    def _with_fewer_types(self, clauses: list[Polish]) -> list[Polish]:
        for polish in clauses:
            polish.drop_types(self.poll)
        return clauses

    def _with_fewer_splits(self, clauses: list[Polish]) -> list[Polish]:
        for polish in clauses:
            polish.drop_premises(self.poll)
            polish.widen(self.poll)
        clauses = without_repeats(clauses, self.judge)
        for polish in clauses:
            polish.drop_names()
        return clauses

    def _written(self, clauses: list[Polish]) -> list[Written]:
        written: list[Written] = []
        taken: set[str] = set()
        for library in self.libraries:
            family = library.statement.family
            drafts = [polish.draft for polish in clauses if polish.draft.head.family is family]
            names = clause_names(drafts, library.order, self.scope, taken)
            for draft, name in zip(drafts, names, strict=True):
                written.append(Written(family, self.judge.writer(draft).declaration(name)))
        return written


def _go_on() -> None:
    """A poll that never stops the work."""


def _problem(facts: Facts, group: Group, constants: list[Constant]) -> Problem:
    checking = Checking(facts)
    lemmas: list[Statement] = []
    for family in constants:
        theirs = checking.total(family)
        if theirs is not None and theirs is not group:
            lemmas.append(theirs.statements[family])
    members: list[tuple[Statement, Order]] = [
        (statement, facts.orders.entries[family].order)
        for family, statement in group.statements.items()
    ]
    return Problem(checking, members, lemmas, constants, True)


def _combination(library: Library, setting: Setting, gap: Unconfirmed, wants_clause: bool) -> Case:
    """The goal of `gap`, after those of its calls that a new clause could make too."""
    assert gap.goal is not None
    goal = Goal(setting, gap.goal.types, gap.goal.inputs)
    goal.instances = gap.goal.instances
    steps: list[Step] = []
    for type in gap.terms:
        binders, call = opened(type)
        assert isinstance(call, App)
        lemma = library.lemmas.get(family_of(call))
        if lemma is not None:
            steps.append(Step(lemma, binders))
            steps[-1].values = call.args
    case = Case(library, goal, steps, 0)
    case.wants_clause = wants_clause
    return case


def _goal(setting: Setting, case: saved_goals.Case) -> Goal:
    """A missing case as a goal. Its parameters come without their blocks, which no clause sees."""
    telescope = case.telescope
    values: list[Term] = []
    types: dict[Head, Term] = {}
    for at, domain in enumerate(telescope.domains):
        type = instantiate(domain, values)
        variable = Variable("", type, at in case.blocks)
        types[variable] = type
        values.append(variable.closed())
    args = [instantiate(arg, values) for arg in telescope.target.args]
    is_input = setting.statement.is_input
    inputs = [arg if is_input[at] else TYPE for at, arg in enumerate(args)] + [TYPE]
    held = variables_in(inputs)
    held.update(variables_in([types[variable] for variable in held]))
    return Goal(setting, {head: type for head, type in types.items() if head in held}, inputs)

"""A proof for the kernel to check, with no clauses in between."""

from __future__ import annotations

from contextlib import suppress

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.substitution import is_defined, unfold
from lfpy.kernel.terms import App, Lam, Term
from lfpy.prover.open_goals import described
from lfpy.prover.search.cases import Case, Division, Tree, leaves, unbounded
from lfpy.prover.search.knowledge import Ending, Step
from lfpy.prover.search.library import Library, Problem
from lfpy.prover.search.rules import OUTSIDE
from totality.checking import Checking
from totality.facts import Facts
from totality.kernel.goals import Goal, first_goal
from totality.kernel.order import Comparison, follows, measure
from totality.kernel.proofs import Return, Rule, Split, Strategy
from totality.kernel.statements import Order, RefusedError, Statement
from totality.kernel.unifier import Setting
from totality.kernel.variables import Binder, Substitution, Variable, abstracted
from totality.proving.divisions import Calls

Pairs = list[tuple[Term, Term]]  # A closed term of the search, and the kernel's for the same.


class Found:
    """`uses` are the lemmas that the proofs of `roots` call."""

    def __init__(self, facts: Facts, roots: list[Case]) -> None:
        self.facts = facts
        self.roots = roots
        steps = [step for root in roots for step in _all_steps(root)]
        lemmas = [step.lemma.statement for step in steps if step.lemma.rank == OUTSIDE]
        self.uses = list(dict.fromkeys(lemmas))

    def strategies(self, statements: list[Statement]) -> list[Strategy]:
        """For statements that have the binders and blocks of those that were searched for."""
        replay = _Replay(Calls(Checking(self.facts)), statements)
        return [_Start(replay, root) for root in self.roots]


def find_proof(
    facts: Facts, members: list[tuple[Statement, Order]], lemmas: list[Statement], budget: Budget
) -> Found | list[str]:
    """A proof of the mutual `members`; or else the goals that remain."""
    development = facts.development
    constants = [c for c in development.signature.constants if not c.abbreviation]
    problem = Problem(Checking(facts), members, lemmas, constants, False)
    tree = Tree(_descends, lambda case: False, budget.poll, None)
    roots = []
    for rank, (statement, _) in enumerate(members):
        setting = Setting(statement, development.subordination, unbounded(budget.poll))
        roots.append(Case(Library(problem, rank), first_goal(setting), [], 0))
    with suppress(LimitError):
        while not any(root.is_hopeless for root in roots):
            if all(root.is_closed for root in roots):
                return Found(facts, roots)
            budget.spend(tree.advance_one(roots))
    if all(root.is_closed for root in roots):
        return Found(facts, roots)
    open = [leaf for root in roots for leaf in leaves(root) if not leaf.is_closed]
    return [described(case, development.scope) for case in open]


def _descends(case: Case, ending: Ending) -> bool:
    library, setting = case.library, case.goal.setting
    larger = measure(library.order, library.statement, case.goal.inputs, [])
    for step in ending.steps:
        rank = step.lemma.rank
        if rank != OUTSIDE:
            callee, order = library.problem.members[rank]
            smaller = measure(order, callee, step.values, step.binders)
            descent = Comparison(smaller, rank >= library.rank, larger)
            if not follows(descent, [], setting.subordination, setting.budget):
                return False
    return True


def _own_steps(case: Case) -> list[Step]:
    if case.ending is not None:
        return case.ending.steps
    assert case.division is not None
    return case.division.steps


def _all_steps(case: Case) -> list[Step]:
    parts = [] if case.division is None else case.division.cases or []
    return _own_steps(case) + [step for part in parts for step in _all_steps(part)]


class _Replay:
    def __init__(self, calls: Calls, statements: list[Statement]) -> None:
        self.calls = calls
        self.statements = statements


class _Start(Strategy):
    def __init__(self, replay: _Replay, root: Case) -> None:
        self.replay = replay
        self.root = root

    def choose(self, goal: Goal) -> Rule:
        pairs = list(zip(self.root.goal.inputs, goal.inputs, strict=True))
        return _Steps(self.replay, self.root, pairs, 0).choose(goal)


class _Steps(Strategy):
    """`done` of the steps of `case` have been made."""

    def __init__(self, replay: _Replay, case: Case, pairs: Pairs, done: int) -> None:
        self.replay = replay
        self.case = case
        self.pairs = pairs
        self.done = done
        self.called_under: list[Binder] | None = None  # Set if the last of them is only just made.

    def choose(self, goal: Goal) -> Rule:
        replay, case, steps = self.replay, self.case, _own_steps(self.case)
        pairs = [(ours, goal.substitution.of(theirs)) for ours, theirs in self.pairs]
        if self.called_under is not None:
            step = steps[self.done - 1]
            pairs += [
                (abstracted(step.binders, step.values[at]), abstracted(step.binders, goal.made[at]))
                for at in step.lemma.outputs
            ]
        renaming = Substitution(goal.setting.budget)
        for ours, theirs in pairs + _instances(case.goal, goal):
            inverted = _pair(ours, theirs, renaming)
            if inverted is not None:
                return Split(inverted, _Steps(replay, case, pairs, self.done))
        if self.done < len(steps):
            step, then = steps[self.done], _Steps(replay, case, pairs, self.done + 1)
            binders = [Binder(binder.name, renaming.of(binder.type)) for binder in step.binders]
            then.called_under, lemma = binders, step.lemma
            callee = lemma.statement if lemma.rank == OUTSIDE else replay.statements[lemma.rank]
            call = replay.calls.call(goal, callee, binders, renaming.of_all(step.inputs()), then)
            if call is None:
                raise RefusedError("a call stands outside the world of its callee")
            return call
        if case.ending is not None:
            return Return(renaming.of_all(case.ending.outputs))
        assert case.division is not None
        variable = _body(renaming.of(case.division.variable.closed())).head
        assert isinstance(variable, Variable)
        return Split(variable, _Cases(replay, case.division, pairs))


class _Cases(Strategy):
    """The kernel asks for the cases of a split in their order."""

    def __init__(self, replay: _Replay, division: Division, pairs: Pairs) -> None:
        self.replay = replay
        self.cases = iter(division.cases or [])
        self.pairs = pairs

    def choose(self, goal: Goal) -> Rule:
        case = next(self.cases, None)
        if case is None:
            raise RefusedError("a split has a case that the search did not see")
        pairs = [(case.goal.substitution.of(ours), theirs) for ours, theirs in self.pairs]
        return _Steps(self.replay, case, pairs, 0).choose(goal)


def _instances(ours: Goal, theirs: Goal) -> Pairs:
    terms = [
        [term for i in goal.instances for term in i.values + [p.closed() for p in i.parameters]]
        for goal in (ours, theirs)
    ]
    return list(zip(*terms, strict=False))


def _body(term: Term) -> App:
    while isinstance(term, Lam):
        term = term.body
    assert isinstance(term, App)
    return term


def _pair(ours: Term, theirs: Term, renaming: Substitution) -> Variable | None:
    """Extend `renaming`; or find a variable of the kernel that the search has taken apart."""
    left, right = _body(ours), _body(theirs)
    while left.head is not right.head and (is_defined(left) or is_defined(right)):
        if isinstance(left.head, Variable) or isinstance(right.head, Variable):
            break
        left, right = [_body(unfold(side)) if is_defined(side) else side for side in (left, right)]
    if isinstance(right.head, Variable):
        if not isinstance(left.head, Variable):
            return right.head
        renaming.values[left.head] = right.head.closed()
    for one, other in zip(left.args, right.args, strict=False):
        inverted = _pair(one, other, renaming)
        if inverted is not None:
            return inverted
    return None

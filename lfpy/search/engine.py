"""Depth-first search with chronological backtracking, on explicit stacks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.domains.interface import Solver
from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.telescope import Telescope
from lfpy.kernel.terms import App, Constant, Head, Term
from lfpy.search.clauses import Clause, Goal
from lfpy.search.hypotheses import Assumption, Hypotheses, key_of
from lfpy.search.patterns import UNSET, match_all
from lfpy.search.program import Program
from lfpy.search.proofs import Inference, ProofBuilder
from lfpy.unify.resolution import resolve
from lfpy.unify.solver import wake
from lfpy.unify.store import Store
from lfpy.unify.unknowns import follow

_NO_CLAUSES: Final[list[Clause]] = []


@final
class Task:
    """Prove `goal` and those that follow it, then do `rest`.

    Without a goal, the task is to keep only the first `depth` choices: `%deterministic`.
    """

    def __init__(
        self,
        goal: Goal | None,
        env: list[Term],
        hypotheses: Hypotheses,
        depth: i64,
        rest: Task | None,
    ) -> None:
        self.goal = goal
        self.env = env
        self.hypotheses = hypotheses
        self.depth = depth
        self.rest = rest


@final
@mypyc_attr(acyclic=True)
class Call:
    """An atomic goal, with the ways to prove it that are not yet tried."""

    def __init__(
        self, goal: Goal, args: list[Term], hypotheses: Hypotheses, depth: i64, rest: Task | None
    ) -> None:
        self.goal = goal
        self.args = args
        self.hypotheses = hypotheses
        self.depth = depth
        self.rest = rest
        self.keys: list[Head | None] = []
        self.assumption: Assumption | None = None
        self.clauses = _NO_CLAUSES
        self.position: i64 = 0
        self.proofs: Iterator[Term] | None = None  # From a constraint domain.
        self.mark: i64 = 0
        self.record: Inference | None = None

    def skip_misfits(self) -> bool:
        """Go on to the next assumption or clause that may match. False if none is left."""
        assumption, family = self.assumption, self.goal.family
        while assumption is not None:
            if assumption.family is family and _fits(assumption.keys, self.keys):
                self.assumption = assumption
                return True
            assumption = assumption.older
        self.assumption = None
        while self.position < len(self.clauses):
            if _fits(self.clauses[self.position].keys, self.keys):
                return True
            self.position += 1
        return self.proofs is not None


def _fits(ours: list[Head | None], theirs: list[Head | None]) -> bool:
    position: i64 = 0
    for key in ours:
        if key is not None:
            other = theirs[position]
            if other is not None and other is not key:
                return False
        position += 1
    return True


@final
class Search:
    """The solutions of the closed type `goal`, one for each call of `advance`, in Twelf's order.

    The work draws on the budget of `store`. `in_query` reads vacuous braces as a query does.
    """

    def __init__(
        self,
        program: Program,
        store: Store,
        goal: Term,
        proofs: bool = False,
        in_query: bool = False,
    ) -> None:
        self.program = program
        self.store = store
        self.wants_proofs = proofs
        self.start = store.mark()
        first = Goal(Telescope(resolve(goal, store.budget)), 0, None, in_query)
        self.task: Task | None = Task(first, [], Hypotheses(None, None), 0, None)
        self.choices: list[Call] = []
        self.record: Inference | None = None

    def advance(self) -> bool:
        """Find the next solution and leave it in the store.

        False means that the search ended by itself, and the store is as it was. A search that
        is cut short raises `LimitError`.
        """
        if self.task is None and not self._backtrack():
            return False
        while True:
            task = self.task
            if task is None:
                return True
            goal = task.goal
            if goal is None:
                del self.choices[task.depth :]
                self.task = task.rest
            elif not self._try(self._call(task, goal)) and not self._backtrack():
                return False

    def proof(self) -> Term:
        """The proof of the current solution, if proofs were asked for."""
        assert self.wants_proofs
        budget = self.store.budget
        return resolve(ProofBuilder(self.record, budget).build(), budget)

    def close(self) -> None:
        """Give up the remaining solutions, and put the store back as it was."""
        self.task = None
        self.choices = []
        self.store.undo(self.start)

    def _backtrack(self) -> bool:
        while self.choices:
            call = self.choices.pop()
            self.store.undo(call.mark)
            if self._try(call):
                return True
        self.close()
        return False

    def _call(self, task: Task, goal: Goal) -> Call:
        env, hypotheses, rest, family = task.env, task.hypotheses, task.rest, goal.family
        if goal.following is not None:
            rest = Task(goal.following, env, hypotheses, task.depth, rest)
        if goal.binders:
            hypotheses, env = hypotheses.enter(goal, env)
        if family in self.program.deterministic.entries:
            rest = Task(None, env, hypotheses, len(self.choices), rest)
        args = [follow(instantiate_first(arg, env, goal.count)) for arg in goal.args]
        call = Call(goal, args, hypotheses, task.depth, rest)
        call.keys = [key_of(arg, hypotheses.size) for arg in args]
        call.assumption = hypotheses.newest
        call.mark = len(self.store.trail)
        call.record = self.record
        if family.builtin:
            call.proofs = self._ask_domain(family, args)
        if family.clauses:
            call.clauses = self.program.procedure(family).candidates(call.keys)
        return call

    def _ask_domain(self, family: Constant, args: list[Term]) -> Iterator[Term] | None:
        solver = family.value
        if isinstance(solver, Solver):
            return solver.solutions(self.store, App(family, args))
        return None

    def _try(self, call: Call) -> bool:
        """Take the first way to prove `call` whose head matches, and set its premises as tasks."""
        store, hypotheses = self.store, call.hypotheses
        has_more = call.skip_misfits()
        while has_more:
            store.budget.step()
            assumption = call.assumption
            if assumption is not None:
                clause, env = assumption.clause, assumption.environment(hypotheses.size)
                call.assumption = assumption.older
            elif call.position < len(call.clauses):
                clause = call.clauses[call.position]
                env = clause.blank.copy()
                call.position += 1
            else:
                return self._try_domain(call)
            has_more = call.skip_misfits()
            if match_all(store, clause.patterns, call.args, env, hypotheses.context) and (
                not store.postponed or wake(store)
            ):
                for variable in clause.variables:
                    if env[variable.slot] is UNSET:
                        variable.create(store, env, hypotheses.context)
                if has_more:
                    self.choices.append(call)
                if self.wants_proofs:
                    self.record = Inference(call.goal, clause, assumption, env, call.record)
                if clause.premises is None:
                    self.task = call.rest
                else:
                    self.task = Task(clause.premises, env, hypotheses, call.depth + 1, call.rest)
                return True
            store.undo(call.mark)
        return False

    def _try_domain(self, call: Call) -> bool:
        assert call.proofs is not None
        store = self.store
        for proof in call.proofs:
            store.budget.step()
            if not store.postponed or wake(store):
                self.choices.append(call)
                if self.wants_proofs:
                    self.record = Inference(call.goal, None, None, [proof], call.record)
                self.task = call.rest
                return True
            store.undo(call.mark)
        return False

"""Depth-first search with chronological backtracking, on explicit stacks."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr

from lfpy.domains.interface import Solver
from lfpy.kernel.conversion import theory_of
from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.terms import App, Head, Lam, Term
from lfpy.search.allowance import spend
from lfpy.search.local_context import Hypotheses, key_of
from lfpy.search.patterns import UNSET, match_all
from lfpy.search.prepared_clauses import Clause, Goal
from lfpy.search.program import Program
from lfpy.search.proof_terms import Inference, ProofBuilder
from lfpy.search.stacks import Call, Commit, Premises, Report, Task
from lfpy.syntax.surface import Expr
from lfpy.syntax.telescope import Telescope
from lfpy.unify.resolution import resolve
from lfpy.unify.solver import Domain, wake
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown, follow


@mypyc_attr(allow_interpreted_subclasses=True)
class Supervisor:
    """Sees each call of a search, to trace it or to answer it from a table."""

    def called(self, call: Call) -> None:
        """`call` is about to be tried, and may be changed."""

    def matched(self, call: Call, clause: Clause | None) -> None:
        """The head of `clause` matched. Without a clause, `call.proofs` gave a proof."""

    def proved(self, call: Call) -> bool:
        """Called only if `called` has set `call.reports`. False backtracks."""
        return True

    def retried(self, call: Call) -> None:
        """The search has come back to `call`, which may have another proof."""

    def failed(self, call: Call) -> None:
        """No way is left to prove `call`."""


def supervisor_for(
    program: Program, store: Store, variables: dict[str, Unknown]
) -> Supervisor | None:
    """For the search of a goal that the user wrote, with these `variables`."""
    if program.supervise is None:
        return None
    supervisor = program.supervise(store, variables)
    assert isinstance(supervisor, Supervisor)
    return supervisor


@final
class Search:
    """The solutions of the closed type `goal`, one for each call of `advance`, in Twelf's order.

    The work draws on the budget of `store`. If the goal is a query, `written` is its text.
    """

    def __init__(
        self,
        program: Program,
        store: Store,
        goal: Term,
        proofs: bool = False,
        written: Expr | None = None,
    ) -> None:
        self.program = program
        self.store = store
        self.wants_proofs = proofs
        self.start = store.mark()
        first = Goal(Telescope(resolve(goal, store.budget)), 0, None, written)
        self.task: Task | None = Premises(first, [], Hypotheses(None, None), 0, None)
        self.choices: list[Call] = []
        self.record: Inference | None = None
        self.supervisor: Supervisor | None = None
        self.commits = bool(program.deterministic.entries)

    def advance(self) -> bool:
        """Find the next solution and leave it in the store.

        False means that the search ended by itself, and the store is as it was. A search that
        is cut short raises `LimitError`.
        """
        if self.task is None and not self._backtrack():
            return False
        while True:
            task = self.task
            if isinstance(task, Premises):
                goes_on = self._try(self._call(task))
            elif task is None:
                return True
            else:
                goes_on = self._control(task)
            if not goes_on and not self._backtrack():
                return False

    def proof(self) -> Term:
        """The proof of the current solution, if proofs were asked for."""
        assert self.wants_proofs
        budget = self.store.budget
        return resolve(
            ProofBuilder(self.record, budget, self.program.development.scope).build(), budget
        )

    def close(self) -> None:
        """Give up the remaining solutions, and put the store back as it was."""
        self.task = None
        self.record = None
        self.choices = []
        self.store.undo(self.start)

    def resume(self, call: Call) -> None:
        """Start again from `call`, with the store as it is now."""
        self.start = call.mark = self.store.mark()
        self.task = None
        self.choices = [call]

    def _backtrack(self) -> bool:
        while self.choices:
            call = self.choices.pop()
            self.store.undo(call.mark)
            if self.supervisor is not None:
                self.supervisor.retried(call)
            if self._try(call):
                return True
        self.close()
        return False

    def _control(self, task: Task) -> bool:
        self.task = task.rest
        if isinstance(task, Commit):
            while len(self.choices) > task.choices:
                self.choices.pop()
            return True
        assert isinstance(task, Report)
        assert self.supervisor is not None
        self.store.budget.step()
        return self.supervisor.proved(task.call)

    def _call(self, task: Premises) -> Call:
        goal, env, hypotheses, rest = task.goal, task.env, task.hypotheses, task.rest
        store, family = self.store, goal.family
        if goal.following is not None:
            rest = Premises(goal.following, env, hypotheses, task.depth, rest)
        if goal.binders:
            inner: list[Term] = [UNSET] * goal.count
            hypotheses = hypotheses.enter(goal, env, inner, store.budget)
            env = inner
        if self.commits and family in self.program.deterministic.entries:
            rest = Commit(len(self.choices), rest)
        # Substitution draws on no budget itself, and a function's body may be of any size.
        cost: i64 = 1
        for slot in goal.functions:
            function = env[slot]
            while isinstance(function, Lam):
                function = function.body
            cost += function.size
        spend(store.budget, cost)
        args = [follow(instantiate_first(arg, env, goal.count)) for arg in goal.args]
        if self.program.development.domains.entries:
            args = [_evaluated(arg, store) for arg in args]
        keys: list[Head | None] = [key_of(arg, hypotheses.size) for arg in args]
        call = Call(goal, args, keys, hypotheses, task.depth, rest)
        call.record = self.record
        if family.builtin and isinstance(family.value, Solver):
            call.proofs = family.value.solutions(store, call.atom())
        elif family.clauses:
            call.clauses = self.program.procedure(family).candidates(keys)
        if self.supervisor is not None:
            self.supervisor.called(call)
        call.mark = len(store.trail)
        return call

    def _try(self, call: Call) -> bool:
        """Take the first way to prove `call` whose head matches, and set its premises as tasks."""
        store, hypotheses = self.store, call.hypotheses
        budget, context = store.budget, hypotheses.context
        has_more = call.skip_misfits(budget)
        while has_more:
            assumption = call.assumption
            if assumption is not None:
                clause, env = assumption.clause, assumption.environment(hypotheses.size, budget)
                call.assumption = assumption.older
            elif call.position < len(call.clauses):
                clause = call.clauses[call.position]
                env = clause.blank.copy()
                call.position += 1
            elif self._try_proofs(call):
                return True
            else:
                break
            spend(budget, len(env) + 1)
            if match_all(store, clause.patterns, call.args, env, context) and (
                not store.postponed or wake(store)
            ):
                for variable in clause.variables:
                    if env[variable.slot] is UNSET:
                        variable.create(store, env, context)
                if call.skip_misfits(budget):
                    self.choices.append(call)
                if self.wants_proofs:
                    self.record = Inference(call.goal, clause, assumption, env, call.record)
                self.task = call.afterwards()
                if clause.premises is not None:
                    depth = call.depth + 1
                    self.task = Premises(clause.premises, env, hypotheses, depth, self.task)
                if self.supervisor is not None:
                    call.used = assumption
                    self.supervisor.matched(call, clause)
                return True
            store.undo(call.mark)
            has_more = call.skip_misfits(budget)
        if self.supervisor is not None:
            self.supervisor.failed(call)
        return False

    def _try_proofs(self, call: Call) -> bool:
        assert call.proofs is not None
        store = self.store
        for proof in call.proofs:
            store.budget.step()
            if not store.postponed or wake(store):
                self.choices.append(call)
                if self.wants_proofs:
                    self.record = Inference(call.goal, None, None, [proof], call.record)
                    if call.is_lookup:
                        self.record.set_lookup(call.hypotheses, call.selection)
                self.task = call.afterwards()
                if self.supervisor is not None:
                    self.supervisor.matched(call, None)
                return True
            store.undo(call.mark)
        return False


def _evaluated(arg: Term, store: Store) -> Term:
    """A counter that is passed on as `N + 1` would otherwise grow deeper with every call."""
    domain = theory_of(arg)
    if isinstance(domain, Domain) and isinstance(arg, App):
        return follow(domain.normalised(arg, store.budget))
    return arg

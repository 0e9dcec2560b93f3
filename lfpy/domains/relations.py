"""Builtin families whose goals are decided by computing, or wait until they can be."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from lfpy.domains.cost import charge
from lfpy.domains.equations import blockers
from lfpy.domains.interface import Solver
from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import TYPE, App, Constant, Pi, Term
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.solver import Domain, equate, wake
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, follow


class Enumeration(Solver):
    """A goal such as `rational` asks for any of its literals."""

    def __init__(self, literals: Callable[[], Iterable[Term]]) -> None:
        self.literals = literals

    def solutions(self, store: Store, goal: App) -> Iterator[Term]:
        for literal in self.literals():
            charge(store.budget, 5)
            yield literal


class Callback(Domain):
    """Lets a solver's own work wait among the postponed equations, as `term = marker ...`.

    It is then undone, woken, shown and refused by `%solve` just as they are.
    """

    def __init__(self, name: str, resume: Callable[[Store, App, App], bool]) -> None:
        super().__init__()
        self.resume = resume
        self.marker = Constant(name, Pi("", TYPE, TYPE))
        self.marker.builtin = True
        self.marker.theory = self

    def equal(self, left: App, right: App, budget: Budget) -> bool:
        return False

    def unify(self, store: Store, left: App, right: App) -> bool:
        return self.resume(store, left, right)


class Relation(Solver):
    """A goal has at most one proof. While it is undecided, an unknown stands for that."""

    def __init__(self, family: Constant) -> None:
        self.family = family
        self.waiting = Callback("a proof of", self._resume).marker

    def decide(self, store: Store, goal: App) -> Term | bool:
        """A proof under one binder for each index; or, without one, whether `goal` may hold."""
        raise NotImplementedError

    def on_waiting(self, store: Store) -> None:
        """Called when a goal has been postponed, for the first time or again."""

    def solutions(self, store: Store, goal: App) -> Iterator[Term]:
        charge(store.budget, 3)
        outcome = self.decide(store, goal)
        if outcome is False:
            return
        if outcome is True:
            proof: Term = self._unknown_proof(store, goal)
            self._wait(store, proof, goal)
        else:
            proof = instantiate(outcome, goal.args)
        if not store.postponed or wake(store):
            yield proof

    def _unknown_proof(self, store: Store, goal: App) -> App:
        if goal.loose == 0:
            return store.unknown(goal, None).applied()
        # The proof can depend on the parameters in scope only through the indices.
        context: Context | None = None
        for type in telescope_of(self.family).domains:
            context = Context(context, "", type)
        assert context is not None
        return App(store.unknown(App(self.family, context.variables()), context), goal.args)

    def _wait(self, store: Store, proof: Term, goal: App) -> None:
        store.postpone(proof, App(self.waiting, [goal]), blockers(store, (proof, goal)))
        self.on_waiting(store)

    def _resume(self, store: Store, proof: App, marked: App) -> bool:
        goal = marked.args[0]
        assert isinstance(goal, App)
        outcome = self.decide(store, goal)
        if isinstance(outcome, bool):
            if outcome:
                self._wait(store, proof, goal)
            return outcome
        unknown = store.flexible(follow(proof))
        if unknown is not None and unknown is proof.head and proof.args is goal.args:
            store.assign(unknown, outcome)  # It is a function of the indices, as `outcome` is.
            return True
        return equate(store, proof, instantiate(outcome, goal.args))

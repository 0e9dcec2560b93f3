"""Goals `>` and `>=`. Those with unknowns wait, for as long as they can all hold together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import gcd, lcm
from typing import Final

from lfpy.domains.arithmetic import NumberDomain
from lfpy.domains.cost import STEPS_PER_OPERATION, STEPS_PER_PART
from lfpy.domains.elimination import Elimination
from lfpy.domains.feasibility import Feasibility
from lfpy.domains.literals import Number
from lfpy.domains.polynomials import UNIT, Monomial, Polynomial, is_constant
from lfpy.domains.relations import Callback, Relation
from lfpy.domains.simplex import CONSTANT, EPSILON, Row, Tableau, has_integer_solution
from lfpy.kernel.terms import TYPE, App, Constant, Head, Term, bound
from lfpy.unify.store import Equation, Store
from lfpy.unify.unknowns import Unknown

MAX_PROOFS: Final = 10_000


class Inequality(Relation):
    """`sign` proves `n > 0` or `n >= 0` for a number, and `shift` adds to both sides."""

    def __init__(
        self,
        system: System,
        family: Constant,
        is_strict: bool,
        sign: Callable[[Number], Term],
        shift: Constant,
    ) -> None:
        super().__init__(family)
        self.system = system
        self.is_strict = is_strict
        self.sign = sign
        self.shift = shift
        self.reader = system.domain.reader
        self.literal = system.domain.ring.literal
        self.proofs: dict[tuple[Number, Number], Term] = {}  # By the two sides.
        system.strictness[self.waiting] = is_strict

    def solutions(self, store: Store, goal: App) -> Iterator[Term]:
        """Comparing two numbers changes nothing in the store, so it need not be put off."""
        args, value = goal.args, self.reader.value
        left = value(args[0])
        if left is None or (right := value(args[1])) is None:
            return super().solutions(store, goal)
        store.budget.spend(STEPS_PER_OPERATION)
        if left <= right if self.is_strict else left < right:
            return iter(())
        return iter((self.proofs.get((left, right)) or self._proof(left, right),))

    def _proof(self, left: Number, right: Number) -> Term:
        proof = self.sign(left - right)
        if right:
            literal = self.literal
            proof = App(self.shift, [literal(left - right), literal(0), literal(right), proof])
        if len(self.proofs) < MAX_PROOFS:
            self.proofs[left, right] = proof
        return proof

    def decide(self, store: Store, goal: App) -> Term | bool:
        form = self.reader.difference(goal.args[0], goal.args[1])
        if form is not None:
            store.budget.spend(STEPS_PER_PART * form.parts)
            if form.factors:
                return True
            if form.constant <= 0 if self.is_strict else form.constant < 0:
                return False
            known = self.reader.value(goal.args[1])
            if known is not None:
                return self._proof(known + form.constant, known)
        domain = self.system.domain
        work = Elimination(domain, store)
        left, right = work.normal(goal.args[0]), work.normal(goal.args[1])
        difference = work.subtract(left, right)
        if not is_constant(difference):
            return True
        excess = difference.get(UNIT, 0)
        if excess < 0 or (excess == 0 and self.is_strict):
            return False
        if not right:
            return self.sign(excess)
        literal = domain.ring.literal
        added = literal(right[UNIT]) if is_constant(right) else bound(0).atom
        return App(self.shift, [literal(excess), literal(0), added, self.sign(excess)])

    def on_waiting(self, store: Store) -> None:
        self.system.schedule(store)


class System:
    """The waiting inequalities, taken together, as it reads them from the store.

    Each product of atoms counts as a variable of its own, which can only hide a contradiction.
    """

    def __init__(self, domain: NumberDomain) -> None:
        self.domain = domain
        self.strictness: dict[Head, bool] = {}  # By the marker of each family's waiting goals.
        self.request = Callback("consistent", lambda store, _, __: self._check(store)).marker.atom
        self.at_once = Unknown(None, TYPE, 0)  # As a blocker, it blocks nothing.
        self.at_once.solution = TYPE
        self.feasibility = Feasibility(domain)

    def schedule(self, store: Store) -> None:
        """Have `wake` make one check, however many inequalities it has changed."""
        request = self.request
        for equation in reversed(store.postponed):
            if equation.right is request:
                return
        store.postpone(TYPE, request, [self.at_once])

    def _check(self, store: Store) -> bool:
        waiting: list[Equation] = []
        for equation in store.postponed:
            for blocker in equation.blockers:
                if blocker.solution is not None:
                    self.schedule(store)
                    return True
            marked = equation.right
            if isinstance(marked, App) and marked.head in self.strictness:
                waiting.append(equation)
        outcome = self.feasibility.check(store, waiting)
        return outcome if isinstance(outcome, bool) else self._settle(store, waiting, outcome)

    def _settle(self, store: Store, waiting: list[Equation], rows: list[Row] | None) -> bool:
        """Decide any system from the start, and assign what it forces."""
        work = Elimination(self.domain, store)
        marked = [equation.right for equation in waiting if isinstance(equation.right, App)]
        strict = [self.strictness[each.head] for each in marked]
        differences: list[Polynomial] = []
        if rows is None:
            differences = [self._difference(work, each) for each in marked]
            variables: dict[Monomial, int] = {UNIT: CONSTANT}
            rows = [_row(difference, variables) for difference in differences]
        # If they cannot all hold strictly, then those in the conflict hold as equations or fail.
        conflict = Tableau([{**row, EPSILON: -1} for row in rows], store.budget).conflict()
        if conflict is not None:
            if not conflict.is_tight or any(strict[at] for at in conflict.rows):
                return False
            for at in conflict.rows:
                zero = differences[at] if differences else self._difference(work, marked[at])
                outcome = self._force(store, work, zero)
                if outcome is not None:
                    return outcome
            exact = [{**row, EPSILON: -1} if strict[at] else row for at, row in enumerate(rows)]
            if Tableau(exact, store.budget).conflict() is not None:
                return False
        return not self.domain.is_integral or has_integer_solution(rows, store.budget)

    def _difference(self, work: Elimination, marked: App) -> Polynomial:
        """The inequality with whole coefficients; over the integers, rounded."""
        goal = marked.args[0]
        assert isinstance(goal, App)
        difference = work.difference(goal.args[0], goal.args[1])
        if self.domain.is_integral:
            divisor = gcd(*[difference[monomial].numerator for monomial in difference if monomial])
            rounded = {m: value // (divisor or 1) for m, value in difference.items()}
            return {monomial: value for monomial, value in rounded.items() if value}
        scale = lcm(*[value.denominator for value in difference.values()])
        return {monomial: value * scale for monomial, value in difference.items()}

    def _force(self, store: Store, work: Elimination, zero: Polynomial) -> bool | None:
        """Solve `zero = 0`. `None`, and no change, if that would only postpone it."""
        mark, before = store.mark(), store.postponed
        if not work.solve(zero):
            return False
        if not zero or store.postponed is not before:
            store.undo(mark)
            return None
        self.schedule(store)
        return True


def _row(difference: Polynomial, variables: dict[Monomial, int]) -> Row:
    return {
        variables.setdefault(monomial, len(variables)): value.numerator
        for monomial, value in difference.items()
    }

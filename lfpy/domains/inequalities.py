"""Goals `>` and `>=`. Those with unknowns wait, for as long as they can all hold together."""

from __future__ import annotations

from collections.abc import Callable
from math import gcd, lcm

from lfpy.domains.elimination import Elimination, RingDomain
from lfpy.domains.literals import Number
from lfpy.domains.polynomials import UNIT, Monomial, Polynomial, is_constant
from lfpy.domains.relations import Callback, Relation
from lfpy.domains.simplex import CONSTANT, EPSILON, Row, Tableau, has_integer_solution
from lfpy.kernel.terms import TYPE, App, Constant, Head, Term, bound
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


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
        system.strictness[self.waiting] = is_strict

    def decide(self, store: Store, goal: App) -> Term | bool:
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
    """The waiting inequalities, taken together. It reads them from the store and keeps nothing.

    Each product of atoms counts as a variable of its own, which can only hide a contradiction.
    """

    def __init__(self, domain: RingDomain) -> None:
        self.domain = domain
        self.strictness: dict[Head, bool] = {}  # By the marker of each family's waiting goals.
        self.request = Callback("consistent", lambda store, _, __: self._check(store)).marker.atom
        self.at_once = Unknown(None, TYPE, 0)  # As a blocker, it blocks nothing.
        self.at_once.solution = TYPE

    def schedule(self, store: Store) -> None:
        """Have `wake` make one check, however many inequalities it has changed."""
        if not any(equation.right is self.request for equation in store.postponed):
            store.postpone(TYPE, self.request, [self.at_once])

    def _check(self, store: Store) -> bool:
        work = Elimination(self.domain, store)
        differences: list[Polynomial] = []
        strict: list[bool] = []
        for equation in store.postponed:
            if any(blocker.solution is not None for blocker in equation.blockers):
                self.schedule(store)
                return True
        for equation in store.postponed:
            marked = equation.right
            if isinstance(marked, App) and marked.head in self.strictness:
                goal = marked.args[0]
                assert isinstance(goal, App)
                differences.append(self._whole(work.difference(goal.args[0], goal.args[1])))
                strict.append(self.strictness[marked.head])
        variables: dict[Monomial, int] = {UNIT: CONSTANT}
        rows = [_row(difference, variables) for difference in differences]
        # If they cannot all hold strictly, then those in the conflict hold as equations or fail.
        conflict = Tableau([{**row, EPSILON: -1} for row in rows], store.budget).conflict()
        if conflict is not None:
            if not conflict.is_tight or any(strict[at] for at in conflict.rows):
                return False
            for at in conflict.rows:
                outcome = self._force(store, work, differences[at])
                if outcome is not None:
                    return outcome
            exact = [{**row, EPSILON: -1} if strict[at] else row for at, row in enumerate(rows)]
            if Tableau(exact, store.budget).conflict() is not None:
                return False
        return not self.domain.is_integral or has_integer_solution(rows, store.budget)

    def _whole(self, difference: Polynomial) -> Polynomial:
        """The same inequality with whole coefficients; over the integers, rounded."""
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

"""Solving `polynomial = 0` for an unknown that occurs linearly."""

from __future__ import annotations

from math import gcd

from lfpy.domains.equations import (
    Equational,
    blockers,
    is_out_of_reach,
    postpone,
    try_solving,
)
from lfpy.domains.literals import quotient
from lfpy.domains.polynomials import UNIT, Algebra, Polynomial, Ring, is_constant
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import App
from lfpy.unify.solver import equate
from lfpy.unify.store import Store, Undo
from lfpy.unify.unknowns import Unknown


class RingDomain(Equational):
    """`is_integral` says that one may not divide."""

    def __init__(self, ring: Ring, is_integral: bool) -> None:
        super().__init__()
        self.ring = ring
        self.is_integral = is_integral

    def equal(self, left: App, right: App, budget: Budget) -> bool:
        return self.ring.equal(left, right, budget)

    def normalised(self, term: App, budget: Budget) -> App:
        algebra = Algebra(self.ring, budget)
        return algebra.term(algebra.normal(term))

    def unify(self, store: Store, left: App, right: App) -> bool:
        work = Elimination(self, store)
        # An unknown that stands alone is the one that the user expects to get the value.
        alone = store.flexible(left) or store.flexible(right)
        return work.solve(work.difference(left, right), alone)


class Forget(Undo):
    def __init__(self, ring: Ring, term: App) -> None:
        super().__init__()
        self.ring = ring
        self.term = term

    def undo(self) -> None:
        self.ring.remembered.pop(self.term, None)


class Elimination(Algebra):
    def __init__(self, domain: RingDomain, store: Store) -> None:
        super().__init__(domain.ring, store.budget)
        self.domain = domain
        self.store = store

    def remember(self, term: App, value: Polynomial) -> None:
        """A value that rests on solved unknowns lasts as long as their solutions do."""
        if not term.flex:
            super().remember(term, value)
        elif term.height > 16:
            self.ring.remembered[term] = value
            self.store.trail.append(Forget(self.ring, term))

    def solve(self, zero: Polynomial, preferred: Unknown | None = None) -> bool:
        if is_constant(zero):
            return not zero
        if self.domain.is_integral:
            divisor = gcd(*[zero[monomial].numerator for monomial in zero if monomial])
            if zero.get(UNIT, 0) % divisor:
                return False
            zero = {monomial: value // divisor for monomial, value in zero.items()}
        if len(zero) == 2 and all(len(monomial) == 1 for monomial in zero):
            (first,), (second,) = zero
            if self.ring.is_boolean or sum(zero.values()) == 0:
                return equate(self.store, self.terms[first], self.terms[second])
        linear = self._linear_unknowns(zero, preferred)
        for number in linear:
            outcome = self._isolate(zero, number)
            if outcome is not None:
                return outcome
        if self._is_impossible(zero, linear):
            return False
        if self.domain.is_integral and len(linear) > 1:
            outcome = self._reduce_coefficients(zero, linear)
            if outcome is not None:
                return outcome
        constant = {UNIT: zero[UNIT]} if UNIT in zero else {}
        left, right = self.subtract(zero, constant), self.negate(constant)
        return postpone(self.store, self.term(left), self.term(right))

    def _linear_unknowns(self, zero: Polynomial, preferred: Unknown | None) -> list[int]:
        """The flexible atoms that are in no product, the youngest first."""
        in_products = {number for monomial in zero if len(monomial) > 1 for number in monomial}
        ranked = []
        for monomial in zero:
            if len(monomial) == 1 and monomial[0] not in in_products:
                unknown = self.store.flexible(self.terms[monomial[0]])
                if unknown is not None:
                    ranked.append((unknown is not preferred, -unknown.rank, monomial[0]))
        return [number for _, _, number in sorted(ranked)]

    def _isolate(self, zero: Polynomial, number: int) -> bool | None:
        own = zero[(number,)]
        if self.domain.is_integral and abs(own) != 1:
            return None
        value = {monomial: other for monomial, other in zero.items() if monomial != (number,)}
        if own == 1:
            value = self.negate(value)
        elif own != -1:
            value = self.multiply(value, {UNIT: quotient(-1, own)})
        return try_solving(self.store, self.terms[number], self.term(value))

    def _is_impossible(self, zero: Polynomial, linear: list[int]) -> bool:
        """Distinct rigid atoms are independent: no polynomial in them is zero but 0 itself."""
        store = self.store
        numbers = {number for monomial in zero for number in monomial}
        if all(store.flexible(self.terms[number]) is None for number in numbers):
            # Atoms may yet become equal, but none can become a number.
            if UNIT in zero or len(zero) == 1:
                return True
            changing = [number for number in numbers if blockers(store, [self.terms[number]])]
            # One alone could only cancel one other atom, which `solve` has tried.
            uses = [monomial for monomial in zero if changing and changing[0] in monomial]
            return not changing or (len(changing) == 1 and uses == [(changing[0],)])
        if len(linear) != 1:
            return False
        others = [self.terms[number] for number in numbers if number != linear[0]]
        if blockers(store, others):
            return False
        if self.domain.is_integral and abs(zero[(linear[0],)]) != 1:
            return True  # The coefficients have no common divisor, so it does not divide the rest.
        return any(is_out_of_reach(store, self.terms[linear[0]], atom) for atom in others)

    def _reduce_coefficients(self, zero: Polynomial, linear: list[int]) -> bool | None:
        """A step of Euclid's algorithm: X becomes X' - q * rest, which loses no solution."""
        number = min(linear, key=lambda each: abs(zero[(each,)].numerator))
        own, flex = zero[(number,)], self.terms[number]
        unknown = flex.head
        assert isinstance(unknown, Unknown)
        value: Polynomial = {
            monomial: -(other // own)
            for monomial, other in zero.items()
            if monomial != (number,) and other // own
        }
        fresh = App(self.store.unknown(unknown.type, unknown.context), flex.args)
        value[(self.number(fresh),)] = 1
        whole = self.term(zero)
        outcome = try_solving(self.store, flex, self.term(value))
        return equate(self.store, whole, self.ring.literal(0)) if outcome else outcome

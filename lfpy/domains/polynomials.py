"""The normal form of an expression over rationals, integers or booleans.

A monomial is a sorted tuple of atoms' numbers, and a polynomial maps each of its monomials to a
coefficient that is not zero. Polynomials are never changed once built.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from lfpy.domains.atoms import Atoms, exposed, literal_value
from lfpy.domains.cost import MAX_TERMS, charge, charge_number
from lfpy.domains.literals import Number
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import App, Constant, Head, Term

Monomial = tuple[int, ...]
Polynomial = dict[Monomial, Number]

UNIT: Final[Monomial] = ()
ONE: Final[Polynomial] = {UNIT: 1}
MAX_REMEMBERED: Final = 200_000


def is_constant(polynomial: Polynomial) -> bool:
    return len(polynomial) == (UNIT in polynomial)


class Ring:
    """A commutative ring. If `is_boolean`, also x + x = 0 and x * x = x."""

    def __init__(self, literal: Callable[[Number], App], is_boolean: bool) -> None:
        self.literal = literal
        self.is_boolean = is_boolean
        self.operators: dict[Head, Callable[..., Polynomial]] = {}
        self.plus: Constant
        self.times: Constant
        # The values of tall terms. A loop that counts builds `((N + 1) + 1) + ...`, link by link.
        self.remembered: dict[Term, Polynomial] = {}

    def equal(self, left: Term, right: Term, budget: Budget) -> bool:
        return not Algebra(self, budget).difference(left, right)


class Algebra(Atoms):
    """Polynomials over one numbering of atoms. It is good until an unknown in them is solved."""

    def __init__(self, ring: Ring, budget: Budget) -> None:
        super().__init__(budget)
        self.ring = ring
        self.seen: dict[Term, Polynomial] = {}  # So that shared subterms are read once.

    def normal(self, term: Term) -> Polynomial:
        term = exposed(term, self.budget)
        operator = self.ring.operators.get(term.head)
        if operator is None:
            value = literal_value(term)
            if value is None:
                return {(self.number(term),): 1}
            assert isinstance(value, Number)
            return {UNIT: value} if value else {}
        result = self.ring.remembered.get(term)
        if result is None:
            result = self.seen.get(term)
        if result is None:
            self.budget.enter()
            result = self.seen[term] = operator(self, *[self.normal(arg) for arg in term.args])
            self.budget.leave()
            if term.height > 4 and is_constant(result):
                self.remember(term, result)
        return result

    def remember(self, term: App, value: Polynomial) -> None:
        """Only without unknowns is a term's value good for ever."""
        if not term.flex:
            if len(self.ring.remembered) >= MAX_REMEMBERED:
                self.ring.remembered.clear()
            self.ring.remembered[term] = value

    def difference(self, left: Term, right: Term) -> Polynomial:
        return self.subtract(self.normal(left), self.normal(right))

    def add(self, left: Polynomial, right: Polynomial) -> Polynomial:
        total = dict(left)
        for monomial, coefficient in right.items():
            total[monomial] = total.get(monomial, 0) + coefficient
        return self._reduced(total)

    def subtract(self, left: Polynomial, right: Polynomial) -> Polynomial:
        total = dict(left)
        for monomial, coefficient in right.items():
            total[monomial] = total.get(monomial, 0) - coefficient
        return self._reduced(total)

    def negate(self, polynomial: Polynomial) -> Polynomial:
        return self.subtract({}, polynomial)

    def multiply(self, left: Polynomial, right: Polynomial) -> Polynomial:
        total: Polynomial = {}
        for ours, first in left.items():
            charge(self.budget, len(right))
            for theirs, second in right.items():
                factors = ours + theirs
                monomial = tuple(sorted(set(factors) if self.ring.is_boolean else factors))
                total[monomial] = total.get(monomial, 0) + first * second
                if len(total) > MAX_TERMS or len(monomial) > MAX_TERMS:
                    raise _too_large()
        return self._reduced(total)

    def _reduced(self, total: Polynomial) -> Polynomial:
        charge(self.budget, 1 + len(total))
        if len(total) > MAX_TERMS:
            raise _too_large()
        if self.ring.is_boolean:
            return {monomial: 1 for monomial, coefficient in total.items() if coefficient % 2}
        for coefficient in total.values():
            bits = max(coefficient.numerator.bit_length(), coefficient.denominator.bit_length())
            if bits > 1024:
                charge_number(self.budget, bits)
        return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}

    def term(self, polynomial: Polynomial) -> App:
        """An expression whose normal form is `polynomial`, with the constant first."""
        ring = self.ring
        total: App | None = None
        for monomial in sorted(polynomial, key=len):
            charge(self.budget, 1 + len(monomial))
            coefficient = polynomial[monomial]
            factors = [self.terms[number] for number in monomial]
            if coefficient != 1 or not factors:
                factors.insert(0, ring.literal(coefficient))
            product = factors[0]
            for factor in factors[1:]:
                product = App(ring.times, [product, factor])
            total = product if total is None else App(ring.plus, [total, product])
        return ring.literal(0) if total is None else total


def _too_large() -> LimitError:
    return LimitError(f"an expression multiplies out to more than {MAX_TERMS:,} terms or factors")


ARITHMETIC: Final[dict[str, Callable[..., Polynomial]]] = {
    "~": Algebra.negate,
    "+": Algebra.add,
    "-": Algebra.subtract,
    "*": Algebra.multiply,
}
LOGIC: Final[dict[str, Callable[..., Polynomial]]] = {
    "!": lambda a, p: a.add(ONE, p),
    "||": Algebra.add,
    "&": Algebra.multiply,
    "|": lambda a, p, q: a.add(a.add(p, q), a.multiply(p, q)),
    "=>": lambda a, p, q: a.add(a.add(ONE, p), a.multiply(p, q)),
    "<=>": lambda a, p, q: a.add(a.add(ONE, p), q),
}

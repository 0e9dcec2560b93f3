"""Reading the expressions that programs mostly have, without building polynomials.

Those are short, and linear in unknowns that take no arguments. Anything else gives `None`, and is
left to `polynomials`. The bounds here keep each reading to a constant cost, far from any limit.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Final

from lfpy.domains.literals import Number
from lfpy.domains.polynomials import Ring
from lfpy.kernel.terms import App, Constant, Head, Term
from lfpy.unify.unknowns import RIGID, Unknown, follow

SMALL_BITS: Final = 256
MAX_NESTING: Final = 4  # Of an expression that is evaluated in one piece.
MAX_PARTS: Final = 100  # Of one that is read as a linear form.


class Form:
    """`constant` plus a multiple of each unknown. No factor is zero.

    If it `is_ordered`, the unknowns are in the order that the normal form gives them. That is open
    only when one cancels and then comes again.
    """

    def __init__(
        self, constant: Number, factors: dict[Unknown, Number], is_ordered: bool, parts: int
    ) -> None:
        self.constant = constant
        self.factors = factors
        self.is_ordered = is_ordered
        self.parts = parts  # How many were read.


class Reader:
    def __init__(self, ring: Ring, operators: dict[str, Constant]) -> None:
        self.ring = ring
        self.plus, self.minus, self.times = operators["+"], operators["-"], operators["*"]
        self.negation = operators["~"]
        self.binary: dict[Head, Callable[[Number, Number], Number]] = {
            self.plus: operator.add,
            self.minus: operator.sub,
            self.times: operator.mul,
        }
        self.small: dict[Head, Number] = {}  # The literals met so far that are small.

    def value(self, term: Term, nesting: int = MAX_NESTING) -> Number | None:
        """The number that `term` is."""
        assert isinstance(term, App)
        head, small = term.head, self.small
        if head in small:
            return small[head]
        operation = self.binary.get(head)
        if operation is None:
            return self._other_value(term, nesting)
        if not nesting:
            return None
        left, right = term.args
        assert isinstance(left, App)
        assert isinstance(right, App)
        first = small.get(left.head)
        if first is None and (first := self.value(left, nesting - 1)) is None:
            return None
        second = small.get(right.head)
        if second is None and (second := self.value(right, nesting - 1)) is None:
            return None
        return operation(first, second)

    def _other_value(self, term: App, nesting: int) -> Number | None:
        head = term.head
        if isinstance(head, Unknown):
            return None if head.solution is None else self.value(follow(term), nesting)
        if head is self.negation:
            inner = self.value(term.args[0], nesting - 1) if nesting else None
            return None if inner is None else -inner
        if not isinstance(head, Constant) or term.args:
            return None
        if head.definition is not None:
            return self.value(head.definition, nesting - 1) if nesting else None
        value = head.value
        if not head.builtin or not isinstance(value, Number) or not _is_small(value):
            return None
        number = self.small[head] = value.numerator if value.denominator == 1 else value
        return number

    def form(self, term: Term) -> Form | None:
        return self._sum([(term, 1)])

    def difference(self, left: Term, right: Term) -> Form | None:
        return self._sum([(right, -1), (left, 1)])

    def _sum(self, pending: list[tuple[Term, Number]]) -> Form | None:
        """Of multiples of terms, the last one first. Each scale is small, and not zero."""
        small, plus, minus, times = self.small, self.plus, self.minus, self.times
        constant: Number = 0
        factors: dict[Unknown, Number] = {}
        is_ordered = True
        term, scale = pending.pop()
        for parts in range(1, MAX_PARTS):
            assert isinstance(term, App)
            head = term.head
            if head is plus or head is minus:
                term, right = term.args
                pending.append((right, scale if head is plus else -scale))
                continue
            if head in small:
                constant += scale * small[head]
            elif isinstance(head, Unknown):
                if head.solution is not None:
                    term = follow(term)
                    continue
                if term.args or head.rank == RIGID:
                    return None
                before = factors.get(head)
                if before == 0:
                    is_ordered = False
                factors[head] = scale if before is None else before + scale
            elif head is times:
                left, term = term.args
                factor = self.value(left)
                if factor is None:
                    factor, term = self.value(term), left
                if factor:
                    scale *= factor
                    if not _is_small(scale):
                        return None
                    continue
                if factor is None or self.value(term) is None:
                    return None
            elif head is self.negation:
                term, scale = term.args[0], -scale
                continue
            elif (value := self._other_value(term, 1)) is not None:
                constant += scale * value
            else:
                return None
            if not pending:
                if 0 in factors.values():
                    factors = {unknown: each for unknown, each in factors.items() if each}
                return Form(constant, factors, is_ordered or len(factors) < 2, parts)
            term, scale = pending.pop()
        return None

    def term(self, constant: Number, factors: dict[Unknown, Number]) -> App:
        """As `Algebra.term` writes it."""
        literal = self.ring.literal
        total = literal(constant) if constant else None
        for unknown, factor in factors.items():
            part = unknown.applied()
            if factor != 1:
                part = App(self.times, [literal(factor), part])
            total = part if total is None else App(self.plus, [total, part])
        return literal(0) if total is None else total


def _is_small(value: Number) -> bool:
    if isinstance(value, int):
        return value.bit_length() < SMALL_BITS
    return value.numerator.bit_length() + value.denominator.bit_length() <= SMALL_BITS

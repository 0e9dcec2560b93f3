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

    Unless it `has_cancelled`, the unknowns are in the order that the normal form gives them.
    """

    __slots__ = ("constant", "factors", "has_cancelled", "parts")

    def __init__(self) -> None:
        self.constant: Number = 0
        self.factors: dict[Unknown, Number] = {}
        self.has_cancelled = False
        self.parts = 0  # How many were read.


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
        form = Form()
        return form if self._add(form, term, 1) else None

    def difference(self, left: Term, right: Term) -> Form | None:
        form = Form()
        return form if self._add(form, left, 1) and self._add(form, right, -1) else None

    def _add(self, form: Form, term: Term, scale: Number) -> bool:
        """Add `scale * term`. `scale` is small, and not zero."""
        form.parts += 1
        if form.parts > MAX_PARTS:
            return False
        assert isinstance(term, App)
        head = term.head
        if isinstance(head, Unknown):
            if head.solution is not None:
                return self._add(form, follow(term), scale)
            if term.args or head.rank == RIGID:
                return False
            factors = form.factors
            factors[head] = factor = factors.get(head, 0) + scale
            if not factor:
                del factors[head]
                form.has_cancelled = True
            return True
        if head in self.small:
            form.constant += scale * self.small[head]
            return True
        if head is self.plus or head is self.minus:
            left, right = term.args
            other = scale if head is self.plus else -scale
            return self._add(form, left, scale) and self._add(form, right, other)
        if head is self.times:
            return self._add_product(form, term, scale)
        if head is self.negation:
            return self._add(form, term.args[0], -scale)
        value = self._other_value(term, 1)
        if value is not None:
            form.constant += scale * value
        return value is not None

    def _add_product(self, form: Form, term: App, scale: Number) -> bool:
        left, right = term.args
        factor = self.value(left)
        if factor is None:
            factor, right = self.value(right), left
        if factor is None:
            return False
        if not factor:
            return self.value(right) is not None
        scale *= factor
        return _is_small(scale) and self._add(form, right, scale)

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
    return value.numerator.bit_length() + value.denominator.bit_length() <= SMALL_BITS

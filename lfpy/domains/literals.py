"""The constants that no declaration introduces: numbers, strings and the proofs about them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Final, Generic, TypeVar

from lfpy.domains.cost import MAX_DIGITS, too_many_digits
from lfpy.kernel.terms import App, Constant, Term

Number = int | Fraction
Value = TypeVar("Value", bound=Hashable)

_NUMBER: Final = re.compile(r"(~?)([0-9]+)(?:/([0-9]+))?")


class Literals(Generic[Value]):
    """Invariant: one constant for each value, since heads are compared by identity."""

    def __init__(self, name: Callable[[Value], str], type: Callable[[Value], Term]) -> None:
        self.name = name
        self.type = type
        self.known: dict[Value, Constant] = {}

    def constant(self, value: Value) -> Constant:
        constant = self.known.get(value)
        if constant is None:
            constant = self.known[value] = Constant(self.name(value), self.type(value))
            constant.builtin = True
            constant.value = value
        return constant

    def term(self, value: Value) -> App:
        return (self.known.get(value) or self.constant(value)).atom


def read_number(text: str) -> Number | None:
    """The value of `12`, `~12` or `~3/4`."""
    found = _NUMBER.fullmatch(text)
    if found is None:
        return None
    sign, above, below = found.groups()
    numerator = -_integer(above) if sign else _integer(above)
    denominator = _integer(below or "1")
    return quotient(numerator, denominator) if denominator else None


def number_fault(text: str) -> str | None:
    """Why `text` cannot be read, if it has the form of a number."""
    if _NUMBER.fullmatch(text) is None:
        return None
    return "it divides by zero" if read_number(text) is None else "integers have no fractions"


def read_integer(text: str) -> int | None:
    value = None if "/" in text else read_number(text)
    return None if value is None else value.numerator


def number_name(value: Number) -> str:
    if isinstance(value, int) and value.bit_length() < 1024:
        return str(value) if value >= 0 else f"~{-value}"
    # `Decimal` is exact here, and free of the limit that `str` and `int` put on digits.
    text = f"{'~' if value < 0 else ''}{Decimal(abs(value.numerator)):f}"
    return text if value.denominator == 1 else f"{text}/{Decimal(value.denominator):f}"


def _integer(digits: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise too_many_digits()
    return int(Decimal(digits))


def quotient(above: Number, below: Number) -> Number:
    """An `int` where it can be, because those are much the faster."""
    if isinstance(above, int) and isinstance(below, int) and not above % below:
        return above // below
    value = Fraction(above, below)
    return value.numerator if value.denominator == 1 else value

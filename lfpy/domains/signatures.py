"""The constants and literals of each domain. Their types are axioms."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Final

from lfpy.domains.arithmetic import NumberDomain
from lfpy.domains.builtin_constants import Declarer, applied, quantified
from lfpy.domains.concatenation import Monoid
from lfpy.domains.elimination import RingDomain
from lfpy.domains.inequalities import Inequality, System
from lfpy.domains.linear_forms import Reader
from lfpy.domains.literals import (
    Literals,
    Number,
    number_fault,
    number_name,
    read_integer,
    read_number,
)
from lfpy.domains.polynomials import ARITHMETIC, LOGIC, Polynomial, Ring
from lfpy.domains.relations import Enumeration
from lfpy.domains.strings import StringDomain
from lfpy.domains.word32 import OUT_OF_RANGE, WORDS, Operation, Witness
from lfpy.kernel.terms import TYPE, Constant, Pi, Term
from lfpy.syntax.scope import MAX_PRECEDENCE, Fixity

_PREFIX: Final = Fixity("prefix", MAX_PRECEDENCE)
_TIGHT: Final = Fixity("left", MAX_PRECEDENCE - 1)
_LOOSE: Final = Fixity("left", MAX_PRECEDENCE - 2)
_FIXITIES: Final = {
    **dict.fromkeys(("~", "!"), _PREFIX),
    **dict.fromkeys(("*", "||", "&", "|"), _TIGHT),
    **dict.fromkeys(("+", "-", "=>", "<=>"), _LOOSE),
}
# A quotient does not determine the divisor, so `/` lacks the mode `+-+` that Twelf gives it.
_WORD_MODES: Final = {"+": ("++-", "+-+", "-++"), "*": ("++-", "+-+", "-++"), "/": ("++-",)}


def _operators(
    declare: Declarer,
    domain: RingDomain,
    type: Term,
    meanings: dict[str, Callable[..., Polynomial]],
) -> dict[str, Constant]:
    operators = {}
    for name, meaning in meanings.items():
        fixity = _FIXITIES[name]
        operator = declare.operator(name, quantified("_" * fixity.arity, type, type), fixity)
        operator.theory = domain
        domain.ring.operators[operator] = meaning
        operators[name] = operator
    return operators


class Numbers:
    """`equality/rationals` or `equality/integers`."""

    def __init__(self, declare: Declarer, is_integral: bool) -> None:
        family = declare.family("integer" if is_integral else "rational")
        self.type = family.atom
        self.value_of: Callable[[str], Number | None] = read_integer if is_integral else read_number
        self.literals: Literals[Number] = Literals(number_name, lambda _: family.atom)
        self.ring = Ring(self.literals.term, False)
        self.domain = NumberDomain(self.ring, is_integral)
        operators = _operators(declare, self.domain, self.type, ARITHMETIC)
        self.ring.plus, self.ring.times = operators["+"], operators["*"]
        self.domain.reader = Reader(self.ring, operators)
        family.value = Enumeration(lambda: map(self.literals.term, count()))
        declare.literals(self.read)

    def read(self, text: str) -> Constant | str | None:
        value = self.value_of(text)
        return number_fault(text) if value is None else self.literals.constant(value)

    def comparison(self, declare: Declarer, name: str) -> Constant:
        return declare.family(name, quantified("__", self.type, TYPE), ("**",), Fixity("none", 0))

    # +> : {X} {Y} {Z} X > Y -> X + Z > Y + Z, with X and Y implicit
    def shift(self, declare: Declarer, family: Constant) -> Constant:
        plus = self.ring.plus
        rule = Pi(
            "", applied(family, 2, 1), applied(family, applied(plus, 3, 1), applied(plus, 2, 1))
        )
        return declare.operator(f"+{family.name}", quantified("XYZ", self.type, rule), None, 2)

    # 3>0 : 3 > 0, for each number that `holds`
    def signs(
        self, declare: Declarer, family: Constant, holds: Callable[[Number], bool]
    ) -> Literals[Number]:
        suffix, number = f"{family.name}0", self.literals.term
        signs: Literals[Number] = Literals(
            lambda value: number_name(value) + suffix,
            lambda value: applied(family, number(value), number(0)),
        )

        def read(text: str) -> Constant | str | None:
            value = self.value_of(text.removesuffix(suffix)) if text.endswith(suffix) else None
            if value is None:
                return None
            if not holds(value):
                return f"`{number_name(value)} {family.name} 0` is false"
            return signs.constant(value)

        declare.literals(read)
        return signs


def rational_inequalities(declare: Declarer, numbers: Numbers) -> None:
    above, at_least = numbers.comparison(declare, ">"), numbers.comparison(declare, ">=")
    shifts = numbers.shift(declare, above), numbers.shift(declare, at_least)
    weakening = Pi("", applied(above, 1, 0), applied(at_least, 2, 1))
    weaken = declare.operator(">>=", quantified("XY", numbers.type, weakening), None, 2)
    zero = numbers.literals.term(0)
    reflexive = declare.operator("0>=0", applied(at_least, zero, zero))
    positive = numbers.signs(declare, above, lambda value: value > 0)

    def not_negative(value: Number) -> Term:
        if value == 0:
            return reflexive.atom
        return applied(weaken, numbers.literals.term(value), zero, positive.term(value))

    system = System(numbers.domain)
    above.value = Inequality(system, above, True, positive.term, shifts[0])
    at_least.value = Inequality(system, at_least, False, not_negative, shifts[1])


def integer_inequalities(declare: Declarer, numbers: Numbers) -> None:
    at_least = numbers.comparison(declare, ">=")
    shift = numbers.shift(declare, at_least)
    signs = numbers.signs(declare, at_least, lambda value: value >= 0)
    at_least.value = Inequality(System(numbers.domain), at_least, False, signs.term, shift)


def booleans(declare: Declarer) -> None:
    type = declare.family("bool").atom
    true, false = declare.constructor("true", type), declare.constructor("false", type)
    true.value, false.value = 1, 0
    ring = Ring(lambda value: true.atom if value else false.atom, True)
    operators = _operators(declare, RingDomain(ring, False), type, LOGIC)
    ring.plus, ring.times = operators["||"], operators["&"]


def strings(declare: Declarer) -> None:
    family = declare.family("string")
    type = family.atom
    literals: Literals[str] = Literals(lambda text: f'"{text}"', lambda _: type)
    join = declare.operator("++", quantified("__", type, type), Fixity("right", MAX_PRECEDENCE))
    join.theory = StringDomain(Monoid(literals, join))
    family.value = Enumeration(lambda: (literals.term(str(number)) for number in count()))

    def read(text: str) -> Constant | None:
        is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
        return literals.constant(text[1:-1]) if is_quoted else None

    declare.literals(read)


def word32(declare: Declarer, is_taken: Callable[[str], bool]) -> None:
    """`is_taken` says whether a name is a rational or an integer, which come first."""
    family = declare.family("word32")
    type = family.atom
    words: Literals[int] = Literals(str, lambda _: type)
    family.value = Enumeration(lambda: map(words.term, WORDS))
    operations = []
    for sign, modes in _WORD_MODES.items():
        operation = Operation(declare.family(sign, quantified("___", type, TYPE), modes), words)
        operation.family.value = operation
        operations.append(operation)
    for operation in operations:
        fact = applied(operation.family, 2, 1, 0)
        kind = quantified("XYZ", type, Pi("P", fact, TYPE))
        prove = declare.family(f"prove{operation.sign}", kind, ("****",))
        rule = quantified("XYZ", type, Pi("P", fact, applied(prove, 3, 2, 1, 0)))
        prove.value = Witness(operation, declare.operator(f"proof{operation.sign}", rule))

    def read(text: str) -> Constant | str | None:
        if is_taken(text):
            return None
        value = read_integer(text)
        if value is not None:
            return words.constant(value) if value in WORDS and text[0] != "~" else OUT_OF_RANGE
        return next(filter(None, (operation.read(text) for operation in operations)), None)

    declare.literals(read)

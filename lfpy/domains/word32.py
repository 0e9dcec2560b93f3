"""Sums, products and quotients of the numbers below 2^32, as relations. Nothing wraps around."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final

from lfpy.domains.atoms import exposed, literal_value
from lfpy.domains.interface import Solver
from lfpy.domains.literals import Literals, read_integer
from lfpy.domains.relations import Relation
from lfpy.kernel.terms import App, Constant, Term
from lfpy.unify.solver import equate, unify
from lfpy.unify.store import Store

WORDS: Final = range(2**32)
OUT_OF_RANGE: Final = f"a `word32` is a number from 0 to {WORDS[-1]}"
_FACT: Final = re.compile(r"([0-9]+)([+*/])([0-9]+)")


def result(sign: str, first: int, second: int) -> int | None:
    if first not in WORDS or second not in WORDS or (sign == "/" and second == 0):
        return None
    value = first + second if sign == "+" else first * second if sign == "*" else first // second
    return value if value in WORDS else None


class Operation(Relation):
    """`family X Y Z`, whose proofs are literals such as `3+4`."""

    def __init__(self, family: Constant, words: Literals[int]) -> None:
        super().__init__(family)
        self.sign = family.name
        self.words = words
        self.facts: Literals[tuple[int, int]] = Literals(
            lambda pair: f"{pair[0]}{self.sign}{pair[1]}", self._statement
        )

    def _statement(self, pair: tuple[int, int]) -> App:
        value = result(self.sign, *pair)
        assert value is not None
        return App(self.family, [self.words.term(word) for word in (*pair, value)])

    def read(self, text: str) -> Constant | str | None:
        found = _FACT.fullmatch(text)
        if found is None or found[2] != self.sign:
            return None
        first, second = read_integer(found[1]) or 0, read_integer(found[3]) or 0
        if result(self.sign, first, second) is None:
            return "it divides by zero" if self.sign == "/" and second == 0 else OUT_OF_RANGE
        return self.facts.constant((first, second))

    def decide(self, store: Store, goal: App) -> Term | bool:
        args = [exposed(arg, store.budget) for arg in goal.args]
        values = [literal_value(arg) for arg in args]
        if any(v is None and store.flexible(a) is None for a, v in zip(args, values, strict=True)):
            return False  # A declared constant or a parameter will never be a literal.
        first, second, third = [value if isinstance(value, int) else None for value in values]
        if third is not None and self.sign != "/":
            if first is None and second is not None:
                first = self._other_operand(second, third)
            elif second is None and first is not None:
                second = self._other_operand(first, third)
        if first is None or second is None:
            return True
        if result(self.sign, first, second) is None:
            return False
        fact = self.facts.constant((first, second))
        return equate(store, goal, fact.type) and fact.atom

    def _other_operand(self, known: int, outcome: int) -> int:
        """The least that could do. As in Twelf, `* 0 Y 0` gives only Y = 0."""
        if self.sign == "+":
            return outcome - known
        return outcome // known if known else 0


class Witness(Solver):
    """`prove+ X Y Z P` and its like, which hand the proof of an operation to the program."""

    def __init__(self, operation: Operation, proof: Constant) -> None:
        self.operation = operation
        self.proof = proof

    def solutions(self, store: Store, goal: App) -> Iterator[Term]:
        operation = self.operation
        for fact in operation.solutions(store, App(operation.family, goal.args[:3])):
            if unify(store, goal.args[3], fact):
                yield App(self.proof, goal.args)

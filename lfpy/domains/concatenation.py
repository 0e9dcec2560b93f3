"""The normal form of an expression over strings: a list of characters and atoms' numbers."""

from __future__ import annotations

from itertools import groupby

from lfpy.domains.atoms import Atoms, exposed, literal_value
from lfpy.domains.cost import MAX_LENGTH, charge
from lfpy.domains.literals import Literals
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import App, Constant, Term

Symbol = str | int


class Monoid:
    def __init__(self, literals: Literals[str], join: Constant) -> None:
        self.literals = literals
        self.join = join

    def equal(self, left: Term, right: Term, budget: Budget) -> bool:
        spelling = Spelling(self, budget)
        return spelling.normal(left) == spelling.normal(right)


class Spelling(Atoms):
    """Strings over one numbering of atoms. It is good until an unknown in them is solved."""

    def __init__(self, monoid: Monoid, budget: Budget) -> None:
        super().__init__(budget)
        self.monoid = monoid

    def normal(self, term: Term) -> list[Symbol]:
        symbols: list[Symbol] = []
        pending = [term]
        while pending:
            part = exposed(pending.pop(), self.budget)
            value = literal_value(part)
            if part.head is self.monoid.join:
                pending += reversed(part.args)
            elif isinstance(value, str):
                charge(self.budget, len(value) // 16)
                symbols += value
            else:
                symbols.append(self.number(part))
            charge(self.budget)
            if len(symbols) > MAX_LENGTH:
                raise LimitError(f"a string is longer than {MAX_LENGTH:,} characters")
        return symbols

    def term(self, symbols: list[Symbol]) -> App:
        """An expression whose normal form is `symbols`."""
        literals = self.monoid.literals
        parts: list[App] = []
        for kind, run in groupby(symbols, type):
            if kind is str:
                parts.append(literals.term("".join(map(str, run))))
            else:
                parts += [self.terms[int(number)] for number in run]
        whole = parts.pop() if parts else literals.term("")
        while parts:
            whole = App(self.monoid.join, [parts.pop(), whole])
        return whole

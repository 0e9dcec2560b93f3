"""What each name means at one point of a development, and how it is written."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lfpy.kernel.journal import Journal, Table
from lfpy.kernel.terms import Constant, Term

MAX_PRECEDENCE: Final = 9999


@final
class Fixity:
    """`form` is `left`, `right` or `none` for an infix operator, or `prefix` or `postfix`."""

    def __init__(self, form: str, precedence: int) -> None:
        self.form = form
        self.precedence = precedence
        self.arity = 1 if form in ("prefix", "postfix") else 2


@final
class Broken:
    """Stands for a name whose declaration was refused, so that its uses raise no more errors."""

    def __init__(self, name: str) -> None:
        self.name = name


@final
class Scope:
    def __init__(self, journal: Journal) -> None:
        self.names: Table[str, object] = Table(journal)  # A constant, a block or `Broken`.
        self.fixities: Table[Constant, Fixity] = Table(journal)
        self.stems: Table[Constant, tuple[str, str]] = Table(journal)  # From `%name`.
        self.habits: Table[Constant, str] = Table(journal)  # The stem that the rules first used.
        # Each constraint domain in use reads the names that are its literals.
        self.literal_readers: list[Callable[[str], Constant | None]] = []
        self.literal_faults: list[Callable[[str], str]] = []  # Why a name only looks like one.
        # Each gives an equal term in which the domains' expressions are shorter.
        self.simplifiers: list[Callable[[Term], Term]] = []

    def simplified(self, term: Term) -> Term:
        for simplify in self.simplifiers:
            term = simplify(term)
        return term

    def lookup(self, name: str) -> object:
        meaning = self.names.entries.get(name)
        if meaning is None:
            for read in self.literal_readers:
                literal = read(name)
                if literal is not None:
                    return literal
        return meaning

    def literal_fault(self, name: str) -> str:
        """Why `name`, which means nothing, is not the literal that it seems; or else empty."""
        for find in self.literal_faults:
            fault = find(name)
            if fault:
                return f"`{name}` is not a literal: {fault}"
        return ""

    def fixity(self, meaning: object) -> Fixity | None:
        return self.fixities.entries.get(meaning) if isinstance(meaning, Constant) else None

    def variable_stem(self, family: Constant) -> str:
        stems = self.stems.get(family)
        return "X" if stems is None else stems[0]

    def usual_stem(self, family: Constant) -> str | None:
        """What the author calls a variable of `family`, if that is known."""
        stems = self.stems.get(family)
        return self.habits.get(family) if stems is None else stems[0]

    def parameter_stem(self, family: Constant) -> str:
        stems = self.stems.get(family)
        return "x" if stems is None else stems[1]

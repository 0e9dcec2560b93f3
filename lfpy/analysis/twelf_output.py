"""Reading the declarations that Twelf prints under `Print.implicit`.

They have every argument written out and every operator first, so they are read as they stand.
Reconstruction has no part in it: it could hide a difference by filling something in.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term, variable
from lfpy.syntax.lexer import NAME_PART

_DECLARATION = re.compile(
    rf"^(?:%(?:theorem|block|abbrev|clause) )?({NAME_PART}+) :(\s.*(?:\n .*)*)\.$",
    re.MULTILINE | re.ASCII,
)
_TOKEN = re.compile(r'%?"[^"]*"%?|[:(){}\[\]]|[^\s:(){}\[\]"]+', re.ASCII)
_ENDS = frozenset([")", "}", "]", "->", "=", ":", ""])


class UnreadableError(Exception):
    """What Twelf printed is not a term."""


@dataclass(frozen=True)
class Echo:
    name: str
    text: str  # What stands after the colon.
    is_block: bool


def echoes(output: str) -> Iterator[Echo]:
    for found in _DECLARATION.finditer(output):
        yield Echo(found[1], found[2].strip(" \n"), found[0].startswith("%block"))


def read_echo(
    echo: Echo, implicit: int, constant: Callable[[str], Constant], budget: Budget
) -> Constant:
    """A block is read as the kind `{some} {entries} type`. `constant` resolves the free names."""
    reader = _Reader(echo.text, constant, budget)
    type = reader.block() if echo.is_block else reader.term()
    body = reader.term() if reader.accept("=") else None
    reader.expect("")
    return Constant(echo.name, type, implicit, body)


class _Reader:
    def __init__(self, text: str, constant: Callable[[str], Constant], budget: Budget) -> None:
        self.tokens: list[str] = [*_TOKEN.findall(text), "", ""]
        self.at = 0
        self.constant = constant
        self.budget = budget
        self.depth = 0
        self.levels: dict[str, list[int]] = {}  # Of the binders in scope, by name.

    def accept(self, token: str) -> bool:
        is_there = self.tokens[self.at] == token
        self.at += is_there
        return is_there

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise UnreadableError

    def block(self) -> Term:
        while self.accept("some") or self.accept("block"):
            pass
        return self._pi(self.block) if self.accept("{") else TYPE

    def term(self) -> Term:
        self.budget.enter()
        term: Term
        if self.accept("{"):
            term = self._pi(self.term)
        elif self.accept("["):
            name = self._name()
            self._skip_annotation()
            term = Lam(name, self._under(name, self.term))
        else:
            term = self._application()
            if self.accept("->"):
                term = Pi("", term, self._under("", self.term))
        self.budget.leave()
        return term

    def _pi(self, body: Callable[[], Term]) -> Term:
        name = self._name()
        self.expect(":")
        domain = self.term()
        self.expect("}")
        return Pi(name, domain, self._under(name, body))

    def _under(self, name: str, read: Callable[[], Term]) -> Term:
        levels = self.levels.setdefault(name, [])
        levels.append(self.depth)
        self.depth += 1
        term = read()
        self.depth -= 1
        levels.pop()
        return term

    def _skip_annotation(self) -> None:
        """The type of a lambda's variable follows from the type of the lambda."""
        open = 1
        while open:
            token = self.tokens[self.at]
            if not token:
                raise UnreadableError
            open += (token == "[") - (token == "]")
            self.at += 1

    def _application(self) -> Term:
        function = self._atom()
        args = []
        while self.tokens[self.at] not in _ENDS:
            args.append(self._atom())
        if not args:
            return function
        if not isinstance(function, App):
            raise UnreadableError
        return App(function.head, function.args + args)

    def _atom(self) -> Term:
        token = self.tokens[self.at]
        if token == "(":
            self.at += 1
            term = self.term()
            self.expect(")")
            return term
        if token in ("{", "["):
            return self.term()
        levels = self.levels.get(self._name())
        if levels:
            return variable(self.depth - 1 - levels[-1], [])
        return TYPE if token == "type" else self.constant(token).atom

    def _name(self) -> str:
        token = self.tokens[self.at]
        if token in _ENDS:
            raise UnreadableError
        self.at += 1
        return token

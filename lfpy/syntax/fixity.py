"""Gives a flat run of tokens its structure, by the fixities in force, and resolves its names.

The grammar has already matched the brackets. The stacks are explicit, so that no depth of
nesting can overflow the machine's.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.parser import max_nesting, too_nested
from lfpy.syntax.scope import MAX_PRECEDENCE, Fixity, Scope
from lfpy.syntax.surface import Apply, Ascribe, Bind, Binder, Expr, Hole, Name, TypeWord

_APPLICATION: Final = Fixity("left", MAX_PRECEDENCE + 1)
_ARROW: Final = Fixity("right", -1)
_BACK_ARROW: Final = Fixity("left", -1)
_ASCRIPTION: Final = Fixity("left", -2)
_BINDER: Final = Fixity("prefix", -3)
_BRACKET: Final = Fixity("prefix", -4)


@final
@mypyc_attr(acyclic=True)
class Waiting:
    """An operator, binder or opening bracket whose right operand is still being read."""

    def __init__(self, fixity: Fixity, token: int) -> None:
        self.fixity = fixity
        self.token = token
        self.operator: Name | None = None
        self.binder: Binder | None = None
        self.shadowed: Binder | None = None


@final
class TermReader:
    """Reads the terms of one declaration. `bound` holds the binders in scope."""

    def __init__(self, tokens: Tokens, scope: Scope) -> None:
        self.tokens = tokens
        self.scope = scope
        self.bound: dict[str, Binder] = {}
        self.operands: list[Expr] = []
        self.waiting: list[Waiting] = []
        self.after_operand = False

    def read(self, first: int, stop: int) -> Expr:
        tokens = self.tokens
        self.waiting = [Waiting(_BRACKET, first)]
        self.after_operand = False
        at = first
        while at < stop:
            kind = tokens.kinds[at]
            if kind == lexer.NAME or kind == lexer.STRING:
                self._name(at)
            elif kind == lexer.OPEN_PAREN:
                self._prefix(Waiting(_BRACKET, at))
            elif kind == lexer.CLOSE_PAREN:
                opening = self._close(at).token
                if not isinstance(self.operands[-1], Name):
                    self.operands[-1].start = tokens.starts[opening]
                    self.operands[-1].end = tokens.ends[at]
            elif kind == lexer.HOLE:
                self._operand(Hole(tokens.starts[at], tokens.ends[at]), at)
            elif kind == lexer.ARROW:
                self._infix(Waiting(_ARROW, at))
            elif kind == lexer.BACK_ARROW:
                self._infix(Waiting(_BACK_ARROW, at))
            elif kind == lexer.COLON:
                self._infix(Waiting(_ASCRIPTION, at))
            elif kind == lexer.TYPE:
                self._operand(TypeWord(tokens.starts[at], tokens.ends[at]), at)
            elif kind == lexer.OPEN_BRACE or kind == lexer.OPEN_BRACKET:
                self._prefix(Waiting(_BRACKET, at))
                at += 2
                if tokens.kinds[at] != lexer.COLON:
                    self._enter_binder(self.waiting.pop().token, None)
            else:
                opening = self._close(at).token
                self._enter_binder(opening, self.operands.pop())
            at += 1
        self._close(stop)
        return self.operands.pop()

    def bind(self, token: int, type: Expr | None) -> Binder:
        """Bring the name at `token` into scope."""
        name = self.tokens.texts[token]
        if self.scope.fixity(self.scope.names.get(name)) is not None:
            raise self._error(f"`{name}` is an operator, so it cannot be bound", token)
        binder = Binder(name, type, self.tokens.starts[token], self.tokens.ends[token])
        self.bound[name] = binder
        return binder

    def _enter_binder(self, opening: int, type: Expr | None) -> None:
        entry = Waiting(_BINDER, opening)
        entry.shadowed = self.bound.get(self.tokens.texts[opening + 1])
        entry.binder = self.bind(opening + 1, type)
        self.waiting.append(entry)
        self.after_operand = False

    def _name(self, at: int) -> None:
        text = self.tokens.texts[at]
        meaning: object = self.bound.get(text) if self.bound else None
        if meaning is None:
            meaning = self.scope.lookup(text)
            if meaning is None and self.scope.literal_faults and self.scope.literal_fault(text):
                raise reject("type", self.scope.literal_fault(text), self.tokens.span(at, at + 1))
        name = Name(text, meaning, self.tokens.starts[at], self.tokens.ends[at])
        fixity = self.scope.fixity(meaning)
        if fixity is None:
            self._operand(name, at)
            return
        entry = Waiting(fixity, at)
        entry.operator = name
        if fixity.form == "prefix":
            self._prefix(entry)
            return
        self._infix(entry)
        if fixity.form == "postfix":
            self._reduce()
            self.after_operand = True

    def _operand(self, expr: Expr, at: int) -> None:
        if self.after_operand:
            self._juxtapose(at)
        self.operands.append(expr)
        self.after_operand = True

    def _juxtapose(self, at: int) -> None:
        # Application binds tightest and to the left: only another application can be complete.
        entry = self.waiting[-1]
        if entry.fixity is _APPLICATION:
            self._reduce()
        else:
            entry = Waiting(_APPLICATION, at)
        self.waiting.append(entry)

    def _prefix(self, entry: Waiting) -> None:
        if self.after_operand:
            self._juxtapose(entry.token)
        self.waiting.append(entry)
        self.after_operand = False

    def _infix(self, entry: Waiting) -> None:
        text = self.tokens.texts[entry.token]
        if not self.after_operand:
            raise self._error(f"the operator `{text}` has nothing on its left", entry.token)
        new = entry.fixity
        while True:
            old = self.waiting[-1].fixity
            if old.precedence < new.precedence:
                break
            if old.precedence == new.precedence:
                if old.form != new.form or new.form not in ("left", "right"):
                    other = self.tokens.texts[self.waiting[-1].token]
                    message = f"`{other}` and `{text}` bind equally tightly and do not group"
                    raise self._error(f"{message}; add parentheses", entry.token)
                if new.form == "right":
                    break
            self._reduce()
        self.waiting.append(entry)
        self.after_operand = False

    def _close(self, at: int) -> Waiting:
        """Finish everything since the last opening bracket, and return that bracket."""
        if not self.after_operand:
            raise self._error(f"a term must follow `{self.tokens.texts[at - 1]}`", at - 1)
        while self.waiting[-1].fixity is not _BRACKET:
            self._reduce()
        return self.waiting.pop()

    def _reduce(self) -> None:
        entry = self.waiting.pop()
        right = self.operands.pop()
        fixity = entry.fixity
        result: Expr
        if fixity is _APPLICATION:
            left = self.operands.pop()
            result = application = left if isinstance(left, Apply) else Apply(left)
            application.add(right)
        elif entry.operator is not None:
            result = application = Apply(entry.operator)
            if fixity.arity == 2:
                application.add(self.operands.pop())
            application.add(right)
        elif entry.binder is not None:
            if entry.shadowed is None:
                del self.bound[entry.binder.name]
            else:
                self.bound[entry.binder.name] = entry.shadowed
            is_pi = self.tokens.kinds[entry.token] == lexer.OPEN_BRACE
            result = Bind(is_pi, entry.binder, right, self.tokens.starts[entry.token], right.end)
        elif fixity is _ASCRIPTION:
            result = Ascribe(self.operands.pop(), right)
        else:
            left = self.operands.pop()
            domain, body = (left, right) if fixity is _ARROW else (right, left)
            binder = Binder("", domain, domain.start, domain.start)
            result = Bind(True, binder, body, left.start, right.end)
        if result.height > max_nesting():
            raise too_nested()
        self.operands.append(result)

    def _error(self, message: str, token: int) -> RejectedError:
        return reject("syntax", message, self.tokens.span(token, token + 1))

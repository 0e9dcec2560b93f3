"""Terms as they were written, with their places and with their names resolved."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr


@mypyc_attr(acyclic=True)
class Expr:
    start: int = 0
    end: int = 0
    height: int = 1


@final
@mypyc_attr(acyclic=True)
class Binder:
    """The `x:A` of `{x:A}` or `[x:A]`. An arrow binds the empty name."""

    def __init__(self, name: str, type: Expr | None, start: int, end: int) -> None:
        self.name = name
        self.type = type
        self.start = start  # Of the name.
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Name(Expr):
    """`meaning` is a `Binder`, an entry of the scope, or `None` if the name is free."""

    def __init__(self, text: str, meaning: object, start: int, end: int) -> None:
        self.text = text
        self.meaning = meaning
        self.start = start
        self.end = end
        self.height = 1


@final
@mypyc_attr(acyclic=True)
class Hole(Expr):
    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end
        self.height = 1


@final
@mypyc_attr(acyclic=True)
class TypeWord(Expr):
    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end
        self.height = 1


@final
@mypyc_attr(acyclic=True)
class Apply(Expr):
    """`function` is never an `Apply` itself. Operators are applications too."""

    def __init__(self, function: Expr) -> None:
        self.function = function
        self.args: list[Expr] = []
        self.start = function.start
        self.end = function.end
        self.height = function.height + 1

    def add(self, arg: Expr) -> None:
        self.args.append(arg)
        self.start = min(self.start, arg.start)
        self.end = max(self.end, arg.end)
        self.height = max(self.height, arg.height + 1)


@final
@mypyc_attr(acyclic=True)
class Bind(Expr):
    """`{x:A} B` or either arrow if `is_pi`, and `[x:A] M` if not."""

    def __init__(self, is_pi: bool, binder: Binder, body: Expr, start: int, end: int) -> None:
        self.is_pi = is_pi
        self.binder = binder
        self.body = body
        self.start = start
        self.end = end
        self.height = max(body.height, binder.type.height if binder.type else 0) + 1


@final
@mypyc_attr(acyclic=True)
class Ascribe(Expr):
    def __init__(self, subject: Expr, type: Expr) -> None:
        self.subject = subject
        self.type = type
        self.start = subject.start
        self.end = type.end
        self.height = max(subject.height, type.height) + 1


def children(expr: Expr) -> list[Expr]:
    if isinstance(expr, Apply):
        return [expr.function, *expr.args]
    if isinstance(expr, Bind):
        return [expr.binder.type, expr.body] if expr.binder.type else [expr.body]
    if isinstance(expr, Ascribe):
        return [expr.subject, expr.type]
    return []


def quantify(binders: list[Binder], body: Expr) -> Expr:
    """`{x1:A1} ... {xn:An} body`."""
    for binder in reversed(binders):
        body = Bind(True, binder, body, binder.start, body.end)
    return body

"""Simple types: what is left of a type or kind when its indices are erased."""

from __future__ import annotations

from abc import abstractmethod
from typing import Final, final

from mypy_extensions import mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Pi, Term


@mypyc_attr(acyclic=True)
class Shape:
    @abstractmethod
    def show(self, room: int) -> str:
        """As a type, cut short `room` levels down."""


@final
@mypyc_attr(acyclic=True)
class Atom(Shape):
    """A declared family, or one of the two sorts. There is one object for each."""

    def __init__(self, name: str, family: Constant | None) -> None:
        self.name = name
        self.family = family

    def show(self, room: int) -> str:
        return self.name


@final
@mypyc_attr(acyclic=True)
class Function(Shape):
    def __init__(self, domain: Shape, result: Shape, is_known: bool = False) -> None:
        self.domain = domain
        self.result = result
        self.is_known = is_known  # Holds no `Open`, solved or not.

    def show(self, room: int) -> str:
        if room <= 0:
            return "..."
        domain = self.domain.show(room // 2)
        if isinstance(settle(self.domain), Function):
            domain = f"({domain})"
        return f"{domain} -> {self.result.show(room - 1)}"


@final
@mypyc_attr(acyclic=True)
class Open(Shape):
    """Not known yet."""

    def __init__(self) -> None:
        self.value: Shape | None = None

    def show(self, room: int) -> str:
        return "_" if self.value is None else settle(self).show(room)


TYPE_SHAPE: Final = Atom("type", None)
KIND_SHAPE: Final = Atom("kind", None)


def settle(shape: Shape) -> Shape:
    while isinstance(shape, Open):
        value = shape.value
        if value is None:
            break
        shape = value
    return shape


def final_result(shape: Shape) -> Shape:
    shape = settle(shape)
    while isinstance(shape, Function):
        shape = settle(shape.result)
    return shape


def unify_shapes(left: Shape, right: Shape, budget: Budget) -> bool:
    left, right = settle(left), settle(right)
    if left is right:
        return True
    if isinstance(left, Open):
        return _assign(left, right, budget)
    if isinstance(right, Open):
        return _assign(right, left, budget)
    if not isinstance(left, Function) or not isinstance(right, Function):
        return False
    budget.enter()
    same = unify_shapes(left.domain, right.domain, budget)
    same = same and unify_shapes(left.result, right.result, budget)
    budget.leave()
    return same


def _assign(unknown: Open, shape: Shape, budget: Budget) -> bool:
    if _occurs(unknown, shape, budget):
        return False
    unknown.value = shape
    return True


def _occurs(unknown: Open, shape: Shape, budget: Budget) -> bool:
    shape = settle(shape)
    if not isinstance(shape, Function) or shape.is_known:
        return shape is unknown
    budget.enter()
    found = _occurs(unknown, shape.domain, budget) or _occurs(unknown, shape.result, budget)
    budget.leave()
    return found


def leaves(shape: Shape, budget: Budget) -> list[Shape]:
    """The atoms and open ends of `shape`; its final result comes last."""
    found: list[Shape] = []
    pending = [shape]
    while pending:
        budget.step()
        shape = settle(pending.pop())
        if isinstance(shape, Function):
            pending.append(shape.result)
            pending.append(shape.domain)
        else:
            found.append(shape)
    return found


@final
class ShapeTable:
    """The shapes of constants, worked out on first use."""

    def __init__(self) -> None:
        self.classifiers: dict[Constant, Shape] = {}
        self.values: dict[Constant, Shape] = {}

    def classifier(self, constant: Constant) -> Shape:
        """The shape of its type or kind, without the implicit arguments."""
        shape = self.classifiers.get(constant)
        if shape is None:
            type = constant.type
            for _ in range(constant.implicit):
                assert isinstance(type, Pi)
                type = type.body
            shape = self.classifiers[constant] = self.erase(type)
        return shape

    def value(self, family: Constant) -> Shape:
        """The shape of the types that `family` forms."""
        shape = self.values.get(family)
        if shape is None:
            body = family.definition
            shape = Atom(family.name, family) if body is None else self.erase(body)
            self.values[family] = shape
        return shape

    def erase(self, type: Term) -> Shape:
        if isinstance(type, Pi):
            return Function(self.erase(type.domain), self.erase(type.body), True)
        if isinstance(type, Lam):
            return self.erase(type.body)
        if type is TYPE:
            return TYPE_SHAPE
        assert isinstance(type, App)
        assert isinstance(type.head, Constant)
        return self.value(type.head)

"""Canonical terms: beta-normal, eta-long, with de Bruijn indices.

Objects, families and kinds share three forms. Terms and their argument lists are never changed
once built, so they are shared freely.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.budget import DEPTH, Budget, LimitError, too_deep

MAX_OPEN_SIZE: Final = 4_000_000


@mypyc_attr(acyclic=True)
class Head:
    """What an application applies. Heads are compared by identity."""

    name: str
    loose: i64 = 0  # One more than the de Bruijn index of a bound variable; 0 for other heads.
    flex: bool = False  # Whether a higher layer may give it a value. The kernel accepts no such.


@mypyc_attr(acyclic=True)
class Term:
    """The summaries let a traversal return the parts that it cannot affect untouched.

    They have defaults so that compiled code need not test, at each use, whether they are set.
    """

    loose: i64 = 0  # One more than the highest index that no binder inside the term binds.
    flex: bool = False  # Whether any head inside is flex.
    height: i64 = 0
    size: i64 = 0  # How many nodes a substitution visits: those with a loose variable in them.

    @abstractmethod
    def __repr__(self) -> str:
        """A dump for debugging. `lfpy.syntax.printer` writes terms for users."""


@final
@mypyc_attr(acyclic=True)
class App(Term):
    """A head with all of its arguments, implicit ones first."""

    def __init__(self, head: Head, args: list[Term]) -> None:
        self.head = head
        self.args = args
        loose = head.loose
        flex = head.flex
        height: i64 = 0
        size: i64 = 1
        for arg in args:
            if arg.loose > loose:
                loose = arg.loose
            if arg.height > height:
                height = arg.height
            flex = flex or arg.flex
            size += arg.size
        self.loose = loose
        self.flex = flex
        self.height = height + 1
        if loose:
            self.size = size
        if height >= DEPTH.limit or size > MAX_OPEN_SIZE:
            raise _too_large(height)

    def __repr__(self) -> str:
        words = [self.head.name] + [repr(arg) for arg in self.args]
        return f"({' '.join(words)})" if self.args else self.head.name


@final
@mypyc_attr(acyclic=True)
class Lam(Term):
    """`[name] body`. The type that it is checked against gives the variable's type."""

    def __init__(self, name: str, body: Term) -> None:
        self.name = name
        self.body = body
        self.flex = body.flex
        self.height = body.height + 1
        if body.loose > 1:
            self.loose = body.loose - 1
            self.size = body.size + 1
        if body.height >= DEPTH.limit:
            raise too_deep()

    def __repr__(self) -> str:
        return f"([] {self.body!r})"


@final
@mypyc_attr(acyclic=True)
class Pi(Term):
    """`{name:domain} body`. The name is empty if it was written as an arrow."""

    def __init__(self, name: str, domain: Term, body: Term) -> None:
        self.name = name
        self.domain = domain
        self.body = body
        loose = domain.loose if domain.loose >= body.loose else body.loose - 1
        height = domain.height if domain.height > body.height else body.height
        size = domain.size + body.size + 1
        self.loose = loose
        self.flex = domain.flex or body.flex
        self.height = height + 1
        if loose:
            self.size = size
        if height >= DEPTH.limit or size > MAX_OPEN_SIZE:
            raise _too_large(height)

    def __repr__(self) -> str:
        return f"({{{self.domain!r}}} {self.body!r})"


def _too_large(height: i64) -> LimitError:
    if height >= DEPTH.limit:
        return too_deep()
    return LimitError(f"a term has grown to more than {MAX_OPEN_SIZE:,} nodes")


NO_ARGS: Final[list[Term]] = []


@final
@mypyc_attr(acyclic=True)
class Bound(Head):
    """A bound variable. `bound` makes one object for each index."""

    atom: App

    def __init__(self, index: i64) -> None:
        self.name = f"#{index}"
        self.loose = index + 1
        self.flex = False
        self.atom = App(self, NO_ARGS)


@mypyc_attr(allow_interpreted_subclasses=True)
class Theory:
    """The equations of a constraint domain. The kernel takes its answers on trust."""

    commutes = True  # Whether `F x y = F y x` can hold of an F that uses x and y.

    def equal(self, left: App, right: App, budget: Budget) -> bool:
        """Decide `left = right`, where one of the two has an operator of this theory as head."""
        raise NotImplementedError


@final
@mypyc_attr(acyclic=True)
class Constant(Head):
    """A declared or defined object or family."""

    atom: App

    def __init__(
        self, name: str, type: Term | None, implicit: int = 0, definition: Term | None = None
    ) -> None:
        self.name = name
        self.loose = 0
        self.flex = False
        self._type = type
        self.implicit = implicit  # How many leading binders the user neither writes nor passes.
        self.definition = definition
        self.abbreviation = False  # Expanded where it is used, so it occurs in no term.
        self.distance = 0  # How many unfoldings lead to a declared head.
        self.place = -1  # Its position in its signature.
        self.number = -1  # A declared family's position among the families of its signature.
        self.clauses: list[Constant] = []  # Those whose type, as written, ends in this family.
        self.theory: Theory | None = None  # Set on the operators of a constraint domain.
        self.builtin = False  # Belongs to a constraint domain.
        self.value: object = None  # What a constraint domain means by it.
        self.memo: object = None  # A higher layer's own. No kernel reads it.
        self.atom = App(self, NO_ARGS)

    @property
    def type(self) -> Term:
        assert self._type is not None, "`type` itself has no classifier"
        return self._type


TYPE: Final = Constant("type", None).atom

_NEAR: Final = [Bound(index) for index in range(256)]
_FAR: Final[dict[int, Bound]] = {}


def bound(index: i64) -> Bound:
    if index < 256:
        return _NEAR[index]
    return _FAR.get(index) or _FAR.setdefault(index, Bound(index))


def variable(index: i64, args: list[Term]) -> App:
    return App(bound(index), args) if args else bound(index).atom


def target(type: Term) -> App:
    """What stands under all the binders of a type or kind."""
    while isinstance(type, Pi):
        type = type.body
    assert isinstance(type, App)
    return type


def is_family(constant: Constant) -> bool:
    return target(constant.type) is TYPE


def family_of(type: Term) -> Constant:
    """The declared family in which `type` ends, definitions unfolded."""
    while True:
        if isinstance(type, Pi):  # noqa: SIM114  (one attribute access for each class compiles best)
            type = type.body
        elif isinstance(type, Lam):
            type = type.body
        else:
            assert isinstance(type, App)
            head = type.head
            assert isinstance(head, Constant)
            if head.definition is None:
                return head
            type = head.definition

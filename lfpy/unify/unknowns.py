"""Heads that are neither constants nor bound variables, and the contexts they live in."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.expansion import expand, expand_variable
from lfpy.kernel.substitution import instantiate, shift
from lfpy.kernel.terms import NO_ARGS, App, Head, Lam, Pi, Term, bound

RIGID: Final = -1


@final
@mypyc_attr(acyclic=True)
class Context:
    """The innermost of a list of binders. `None` is the empty context."""

    def __init__(self, outer: Context | None, name: str, type: Term) -> None:
        self.outer = outer
        self.name = name
        self.type = type  # In the scope of `outer`.
        self.size: i64 = 1 if outer is None else outer.size + 1
        self._variables: list[Term] | None = None

    def entries(self) -> list[Context]:
        """Outermost first."""
        entries: list[Context] = []
        entry: Context | None = self
        while entry is not None:
            entries.append(entry)
            entry = entry.outer
        entries.reverse()
        return entries

    def variables(self) -> list[Term]:
        """All its variables, eta-expanded, outermost first."""
        if self._variables is None:
            size = self.size
            self._variables = [expand_variable(size - e.size, e.type) for e in self.entries()]
        return self._variables


def size_of(context: Context | None) -> i64:
    return 0 if context is None else context.size


def type_in(context: Context | None, index: i64) -> Term:
    """The type of the variable `index`, in the scope of the whole context."""
    for _ in range(index):
        assert context is not None
        context = context.outer
    assert context is not None
    return shift(context.type, index + 1, 0)


@final
@mypyc_attr(acyclic=True)
class Unknown(Head):
    """A closed function of the variables of `context`, into the atomic `type`.

    It is always applied to one argument for each of those variables, and its `solution` is a
    body in that context. A solver may assign it only if `rank` reaches the solver's barrier, so
    one of rank RIGID is a free variable or a block parameter.
    """

    def __init__(self, context: Context | None, type: Term, rank: i64) -> None:
        self.name = ""
        self.loose = 0
        self.flex = True
        self.context = context
        self.type = type
        self.rank = rank
        self.solution: Term | None = None
        self.instance: Instance | None = None  # Set on the parameters of a block instance.
        self.stamp: i64 = 0  # Marks it as seen by a traversal.

    def whole_type(self) -> Term:
        type, context = self.type, self.context
        while context is not None:
            type = Pi(context.name, context.type, type)
            context = context.outer
        return type

    def applied(self) -> App:
        """Itself, applied to the variables of its own context."""
        return App(self, NO_ARGS if self.context is None else self.context.variables())

    def closed(self) -> Term:
        """Itself as a closed, eta-long term."""
        return abstract(self.applied(), self.context, None)


@final
@mypyc_attr(acyclic=True)
class Rigid(Head):
    """An arbitrary closed value. Of `shape` only the simple type counts, not the indices."""

    def __init__(self, name: str, shape: Term, is_parameter: bool = False) -> None:
        self.name = name
        self.loose = 0
        self.flex = False
        self.shape = shape
        self.is_parameter = is_parameter

    def closed(self) -> Term:
        return expand(self, NO_ARGS, self.shape)


@final
class Instance:
    """An instance of `block` in the ambient context: its `some` values and its parameters."""

    def __init__(self, block: object, name: str, values: list[Term]) -> None:
        self.block = block
        self.name = name
        self.values = values
        self.parameters: list[Unknown] = []


def abstract(body: Term, context: Context | None, outer: Context | None) -> Term:
    """Put a lambda around `body` for each binder that `context` adds to `outer`."""
    while context is not outer:
        assert context is not None
        body = Lam(context.name, body)
        context = context.outer
    return body


def follow(term: Term) -> Term:
    """`term` with no solved unknown at its head."""
    while term.flex and isinstance(term, App):
        head = term.head
        if not isinstance(head, Unknown):
            break
        solution = head.solution
        if solution is None:
            break
        term = instantiate(solution, term.args) if solution.loose else solution
    return term


def head_of_expansion(term: Term) -> Head | None:
    """The head whose eta expansion `term` is, as it is written outside `term`."""
    count: i64 = 0
    while isinstance(term, Lam):
        term = term.body
        count += 1
    term = follow(term)
    if not isinstance(term, App) or len(term.args) != count:
        return None
    head = term.head
    if count == 0:
        return head
    if 0 < head.loose <= count:
        return None
    expected = count
    for arg in term.args:
        inner = head_of_expansion(arg)
        if inner is None or inner.loose != expected:
            return None
        expected -= 1
    return bound(head.loose - 1 - count) if head.loose else head


def pattern(args: list[Term]) -> list[int] | None:
    """The indices of `args`, if they are distinct bound variables up to eta."""
    indices: list[int] = []
    lowest: i64 = 0
    for arg in args:
        head = head_of_expansion(arg)
        if head is None or head.loose == 0:
            return None
        # Arguments mostly come in descending order, and then cannot repeat.
        if indices and head.loose >= lowest:
            if head.loose - 1 in indices:
                return None
        else:
            lowest = head.loose
        indices.append(head.loose - 1)
    return indices

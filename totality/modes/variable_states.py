"""The variables of a clause, and where they occur."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.terms import App, Constant, Lam, Pi, Term
from lfpy.syntax.telescope import Telescope
from lfpy.unify.unknowns import pattern
from totality.kernel import variables as kernel

OPEN: Final = 0  # It may have no value yet.
AMBIGUOUS: Final = 1  # It has a value, one of several that the inputs allow.
KNOWN: Final = 2


@final
@mypyc_attr(acyclic=True)
class Variable:
    def __init__(self, name: str, is_parameter: bool) -> None:
        self.name = name
        self.is_parameter = is_parameter
        self.state: i64 = KNOWN if is_parameter else OPEN


def extended(
    scope: list[Variable], count: int, telescope: Telescope, are_parameters: bool
) -> list[Variable]:
    """The first `count` of `scope`, and then the binders of `telescope`."""
    variables = scope[:count]
    for name in telescope.names:
        variables.append(Variable(name, are_parameters))
    return variables


def first_below(
    term: Term, scope: list[Variable], count: i64, depth: i64, state: i64
) -> Variable | None:
    """The first variable in `term` that has not reached `state`. `count` of `scope` bind it."""
    found: list[Variable] = []
    add_all(term, scope, count, depth, found)
    for variable in found:
        if variable.state < state:
            return variable
    return None


def add_all(
    term: Term, scope: list[Variable], count: i64, depth: i64, found: list[Variable]
) -> None:
    """Add the clause variables in the object `term` to `found`."""
    while isinstance(term, Lam):
        term = term.body
        depth += 1
    if term.loose <= depth:
        return
    assert isinstance(term, App)
    if term.head.loose > depth:
        variable = scope[count - (term.head.loose - depth)]
        if not variable.is_parameter:
            found.append(variable)
    for arg in term.args:
        add_all(arg, scope, count, depth, found)


def add_strict(
    term: Term, scope: list[Variable], count: i64, depth: i64, found: list[Variable]
) -> None:
    """Add the clause variables that matching `term` against a value would determine."""
    while isinstance(term, Lam):
        term = term.body
        depth += 1
    if term.loose <= depth:
        return
    if isinstance(term, Pi):
        add_strict(term.domain, scope, count, depth, found)
        add_strict(term.body, scope, count, depth + 1, found)
        return
    assert isinstance(term, App)
    head = term.head
    if head.loose > depth:
        variable = scope[count - (head.loose - depth)]
        if not variable.is_parameter:
            if not term.args or _is_pattern(term, scope, count, depth):
                found.append(variable)
            return
    elif isinstance(head, Constant):
        if head.theory is not None:
            return
    elif isinstance(head, kernel.Variable) and not head.is_parameter:
        return
    for arg in term.args:
        add_strict(arg, scope, count, depth, found)


def _is_pattern(term: App, scope: list[Variable], count: i64, depth: i64) -> bool:
    """Whether the arguments are distinct parameters, bound inside the scope of the head."""
    indices = pattern(term.args)
    if indices is None:
        return False
    for index in indices:
        if index >= term.head.loose - 1:
            return False
        if index >= depth and not scope[count - 1 - (index - depth)].is_parameter:
            return False
    return True

"""Whether a definition determines its arguments, so that unification need not unfold it."""

from __future__ import annotations

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import theory_of
from lfpy.kernel.terms import App, Bound, Lam, Pi, Term


def strictness_fault(definition: Term, budget: Budget) -> str:
    """Why `definition` is not strict, or the empty string if it is."""
    names: list[str] = []
    while isinstance(definition, Lam):
        names.append(definition.name or "_")
        definition = definition.body
    if isinstance(definition, App) and definition.head.loose:
        return f"its head is its own parameter `{names[len(names) - definition.head.loose]}`"
    seen = [False] * len(names)
    _mark(definition, seen, 0, budget)
    if all(seen):
        return ""
    return f"its parameter `{names[seen.index(False)]}` has no strict occurrence"


def _mark(term: Term, seen: list[bool], depth: i64, budget: Budget) -> None:
    if term.loose <= depth:
        return
    budget.step()
    if isinstance(term, Lam):
        _mark(term.body, seen, depth + 1, budget)
    elif isinstance(term, Pi):
        _mark(term.domain, seen, depth, budget)
        _mark(term.body, seen, depth + 1, budget)
    else:
        assert isinstance(term, App)
        if term.head.loose > depth:
            if _are_inner_variables(term.args, depth):
                seen[len(seen) - (term.head.loose - depth)] = True
        elif theory_of(term) is None:
            for arg in term.args:
                _mark(arg, seen, depth, budget)


def _are_inner_variables(args: list[Term], depth: i64) -> bool:
    """Whether `args` are distinct, bare, and bound inside the body."""
    indices: set[int] = set()
    for arg in args:
        if not isinstance(arg, App) or not isinstance(arg.head, Bound) or arg.loose > depth:
            return False
        if arg.args:
            return False
        indices.add(arg.loose)
    return len(indices) == len(args)

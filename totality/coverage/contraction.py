"""Using `%unique` in a goal: two derivations with the same inputs have the same outputs."""

from __future__ import annotations

from lfpy.kernel.terms import App, Constant
from lfpy.unify.solver import same, unify, unsolved
from lfpy.unify.unknowns import Unknown
from totality.checking import Checking
from totality.facts import UNIQUE_OUTPUT, Mode


def contract(checking: Checking, variables: list[Unknown]) -> bool:
    """Returns false if the goal is impossible. The caller undoes the assignments."""
    store = checking.store
    by_family: dict[Constant, list[Unknown]] = {}
    for variable in variables:
        type = variable.type
        if variable.context is None and variable.instance is None and isinstance(type, App):
            family = type.head
            if isinstance(family, Constant) and checking.facts.unique.get(family) is not None:
                by_family.setdefault(family, []).append(variable)
    pairs: list[tuple[Mode, App, App]] = []
    for family, derivations in by_family.items():
        mode = checking.unique(family)
        if mode is None:
            continue
        for at, one in enumerate(derivations):
            for other in derivations[at + 1 :]:
                first, second = one.type, other.type
                assert isinstance(first, App)
                assert isinstance(second, App)
                if all(same(store, first.args[p], second.args[p]) for p in mode.inputs):
                    pairs.append((mode, first, second))
    mark = store.mark()
    for mode, first, second in pairs:
        for position in mode.outputs:
            is_unique = mode.signs[position] == UNIQUE_OUTPUT
            if is_unique and not unify(store, first.args[position], second.args[position]):
                return False
    if unsolved(store):
        store.undo(mark)
    return True

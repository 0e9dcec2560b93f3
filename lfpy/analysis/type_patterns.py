"""Finding constants and theorems by a pattern for their type."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.terms import Constant, Pi, Term, family_of, is_family
from lfpy.loader.search_directives import program_of
from lfpy.loader.state import State
from lfpy.search.queries import read_query
from lfpy.unify.solver import unify
from lfpy.unify.store import Store


class _Part(NamedTuple):
    """A hypothesis or a conclusion. A family's argument with no mode can be either."""

    type: Term
    is_given: bool
    is_concluded: bool


def matching(state: State, text: str, path: str) -> Iterator[Constant]:
    """The constants that have an instance of each part of the pattern, in order of declaration.

    Their own variables are rigid, so that `plus N z N` does not find all that speaks of `plus`.
    """
    development = state.development
    query = read_query(program_of(state), _with_holes(state, text), path)
    store = query.store
    wanted = _pattern_parts(store, query.goal)
    families = {family_of(part.type) for part in wanted}
    start = store.mark()
    for constant in development.signature.constants:
        if families <= _families_in(constant):
            store.budget = development.limits.budget()
            is_match = _assign(store, wanted, _parts(state, store, constant))
            store.undo(start)
            if is_match:
                yield constant


def _with_holes(state: State, text: str) -> str:
    """The name of a family alone stands for all its instances."""
    name = text.removesuffix(".").strip()
    scope = state.development.scope
    family = scope.names.get(name)
    if not isinstance(family, Constant) or not is_family(family):
        return text
    holes = ["_"] * (len(_domains(family.type)) - family.implicit)
    fixity = scope.fixity(family)
    before = fixity is not None and fixity.form != "prefix"
    return " ".join([*holes[:before], name, *holes[before:]])


def _domains(type: Term) -> list[Term]:
    domains = []
    while isinstance(type := expose(type), Pi):
        domains.append(type.domain)
        type = type.body
    return domains


def _families_in(constant: Constant) -> set[Constant]:
    own = [] if is_family(constant) else [constant.type]
    return {family_of(type) for type in own + _domains(constant.type)}


def _pattern_parts(store: Store, type: Term) -> list[_Part]:
    """The last comes first, as it rules out the most. A lone part may stand anywhere."""
    premises: list[_Part] = []
    while isinstance(type := expose(type), Pi):
        if not type.name:
            premises.append(_Part(type.domain, True, False))
        type = instantiate(type.body, [store.fresh(type.domain, None)])
    return [_Part(type, not premises, True), *premises]


def _parts(state: State, store: Store, constant: Constant) -> list[_Part]:
    domains, result = _opened(store, constant.type)
    explicit = list(enumerate(domains))[constant.implicit :]
    if not is_family(constant):
        return [_Part(result, False, True), *(_Part(type, True, False) for _, type in explicit)]
    mode = state.facts.modes.get(constant)
    inputs, outputs = ([], []) if mode is None else (mode.inputs, mode.outputs)
    return [_Part(type, at not in outputs, at not in inputs) for at, type in explicit]


def _opened(store: Store, type: Term) -> tuple[list[Term], Term]:
    """The domains of `type` and its result, with a rigid variable for each binder."""
    domains: list[Term] = []
    while isinstance(type := expose(type), Pi):
        store.budget.step()
        domains.append(type.domain)
        type = instantiate(type.body, [store.rigid(type.name, type.domain).closed()])
    return domains, type


def _assign(store: Store, wanted: list[_Part], parts: list[_Part]) -> bool:
    """Whether each of `wanted` can be given a part of its own, with the same variables in all."""
    if not wanted:
        return True
    pattern = wanted[0]
    for at, part in enumerate(parts):
        store.budget.step()
        if not (
            (pattern.is_given and part.is_given) or (pattern.is_concluded and part.is_concluded)
        ):
            continue
        # `of _ _` finds the hypothetical `{x} of x A -> of (E x) B` too.
        type = part.type if isinstance(pattern.type, Pi) else _opened(store, part.type)[1]
        mark = store.mark()
        if unify(store, pattern.type, type) and _assign(
            store, wanted[1:], parts[:at] + parts[at + 1 :]
        ):
            return True
        store.undo(mark)
    return False

"""Finding the family that the user names."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

from lfpy.kernel.terms import Constant, is_family
from lfpy.loader.state import State
from lfpy.syntax.scope import Broken


class ArgumentError(Exception):
    """An argument does not fit the development. The message says why."""


def suggestion(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, sorted(set(known)), 3)
    return f"; did you mean {' or '.join(f'`{other}`' for other in close)}?" if close else ""


def declared_family(state: State, name: str) -> Constant:
    meaning = state.development.scope.names.get(name)
    if meaning is None:
        known = [family.name for family in state.development.signature.families]
        raise ArgumentError(f"there is no family `{name}`{suggestion(name, known)}")
    if isinstance(meaning, Broken):
        raise ArgumentError(f"the declaration of `{name}` was refused")
    if not isinstance(meaning, Constant) or not is_family(meaning):
        raise ArgumentError(f"`{name}` is not a type family")
    if meaning.definition is not None:
        raise ArgumentError(f"`{name}` is defined; name the declared family")
    return meaning

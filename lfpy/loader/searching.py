"""The directives that run the signature as a logic program, or prepare for that."""

from __future__ import annotations

from lfpy.loader.state import State, Step
from lfpy.syntax.declarations import Declaration
from lfpy.syntax.diagnostics import reject


def declare_search(state: State, step: Step, declaration: Declaration) -> None:
    raise reject("unsupported", f"lfpy does not implement `%{declaration.keyword}`", step.span)

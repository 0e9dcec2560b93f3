"""`%use`: install a constraint domain."""

from __future__ import annotations

from lfpy.elaborate.development import Development
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Span


def declare_use(development: Development, name: str, span: Span) -> None:
    raise reject("unsupported", f"lfpy does not implement the domain `{name}`", span)

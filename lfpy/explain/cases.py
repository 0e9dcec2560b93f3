"""Missing cases, written as clauses."""

from __future__ import annotations

from lfpy.syntax.diagnostics import Diagnostic


def missing_clauses(diagnostic: Diagnostic) -> list[str]:
    """Whole clauses, with `_` for outputs, for the cases that a coverage error finds missing.

    They belong after the family's last clause. Any other diagnostic has none.
    """
    return list(diagnostic.clauses)

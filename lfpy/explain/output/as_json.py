"""Diagnostics as JSON values."""

from __future__ import annotations

from lfpy.syntax.diagnostics import Diagnostic, OpenGoal
from lfpy.syntax.source import Span


def place(span: Span | None) -> dict[str, object]:
    if span is None:
        return {"file": "", "line": 1, "column": 1, "end_line": 1, "end_column": 1}
    line, column = span.source.position(span.start)
    end_line, end_column = span.source.position(span.end)
    return {
        "file": span.source.path,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
    }


def as_json(diagnostic: Diagnostic) -> dict[str, object]:
    return {
        "severity": diagnostic.severity,
        "kind": diagnostic.kind,
        **place(diagnostic.span),
        "message": diagnostic.message,
        "label": diagnostic.label,
        "notes": diagnostic.notes,
        "help": diagnostic.help,
        "related": [{**place(span), "message": text} for span, text in diagnostic.related],
        "missing_clauses": diagnostic.clauses,
        "goal": diagnostic.goal and _goal(diagnostic.goal),
    }


def _goal(goal: OpenGoal) -> dict[str, object]:
    return {
        "name": goal.name,
        "type": goal.type,
        "value": goal.value,
        "variables": [{"name": name, "type": type} for name, type in goal.variables],
        "calls": list(goal.calls),
    }

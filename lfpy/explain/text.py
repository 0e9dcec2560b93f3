"""Diagnostics as text for a terminal."""

from __future__ import annotations

from lfpy.syntax.diagnostics import Diagnostic


def render(diagnostic: Diagnostic, colour: bool = False) -> str:
    lines = [f"{diagnostic.severity}[{diagnostic.kind}]: {diagnostic.message}"]
    span = diagnostic.span
    if span is not None:
        line, column = span.source.position(span.start)
        lines.append(f"  --> {span.source.path}:{line}:{column}")
        lines.append(f"   | {span.source.line(line)[:200]}")
    lines += [f"   = note: {note}" for note in diagnostic.notes]
    lines += [f"   = help: {advice}" for advice in diagnostic.help]
    return "\n".join(lines)

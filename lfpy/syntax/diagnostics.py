"""Errors and warnings as data. Text, JSON and editor messages are all made from these."""

from __future__ import annotations

from typing import final

from lfpy.syntax.source import Span


@final
class Diagnostic:
    """`kind` is one of those listed in docs/errors.md. `message` is a single line."""

    def __init__(
        self,
        kind: str,
        message: str,
        span: Span | None,
        *,
        severity: str = "error",
        notes: list[str] | None = None,
        cause: object = None,
    ) -> None:
        self.kind = kind
        self.message = message
        self.span = span
        self.severity = severity
        self.label = ""  # A few words to set beside the marked span.
        self.notes = notes or []  # Further facts; each may run over several lines.
        self.help: list[str] = []  # What to do next.
        self.related: list[tuple[Span, str]] = []
        self.clauses: list[str] = []  # Missing clauses, as source text.
        self.cause = cause  # The structured failure behind the message, if there is one.


class RejectedError(Exception):
    """A declaration is refused."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.message)
        self.diagnostic = diagnostic


def reject(kind: str, message: str, span: Span | None, cause: object = None) -> RejectedError:
    return RejectedError(Diagnostic(kind, message, span, cause=cause))

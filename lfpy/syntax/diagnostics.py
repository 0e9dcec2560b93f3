"""Errors and warnings as data. Text, JSON and editor messages are all made from these."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import Constant
from lfpy.syntax.source import Span


@final
class Edit:
    def __init__(self, span: Span, text: str) -> None:
        self.span = span
        self.text = text


def inserted(before: Span, text: str) -> Edit:
    return Edit(Span(before.source, before.start, before.start), text)


@final
class Offer:
    """`advice` that comes to `edits`. If they work, the fault is at `mark`, if that is given."""

    def __init__(self, advice: str, edits: list[Edit], mark: Span | None = None) -> None:
        self.advice = advice
        self.edits = edits
        self.mark = mark
        self.is_certain = False  # It is no guess, so other errors in the declaration do not count.


@final
class OpenGoal:
    """A term of `type` that the declaration at `clause` lacks where `name` stands."""

    def __init__(
        self, name: str, type: str, variables: list[tuple[str, str]], clause: Span
    ) -> None:
        self.name = name
        self.type = type
        self.variables = variables  # Those at hand, with their types.
        self.clause = clause
        self.draft: Constant | None = None  # The declaration with `_` for its goals.
        self.value = ""  # The term, if the types determine it.
        # Of the induction hypothesis, each with the judgments of its outputs if they are known.
        self.calls: dict[str, list[str]] = {}
        self.order: object = None  # The one that allows those calls.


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
        # Alternatives, of which none is shown until it has been tried; and the advice if all fail.
        self.offers: list[Offer] = []
        self.fallback = ""
        self.cure: Offer | None = None  # The offer that worked, for an editor to apply.
        self.goal: OpenGoal | None = None
        self.related: list[tuple[Span, str]] = []
        self.clauses: list[str] = []  # Missing clauses, as source text.
        self.cause = cause  # The structured failure behind the message, if there is one.

    def settle(self, cure: Offer | None) -> None:
        """`cure` is the offer that worked."""
        advice = self.fallback if cure is None else cure.advice
        self.help = [advice, *self.help] if advice else self.help
        self.offers, self.fallback, self.cure = [], "", cure
        if cure is not None and cure.mark is not None and self.span is not None:
            mark, old = cure.mark, self.span
            self.related = [
                (old if place.start == mark.start else place, label)
                for place, label in self.related
            ]
            self.span = mark


class RejectedError(Exception):
    """A declaration is refused."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.message)
        self.diagnostic = diagnostic


def reject(kind: str, message: str, span: Span | None, cause: object = None) -> RejectedError:
    return RejectedError(Diagnostic(kind, message, span, cause=cause))

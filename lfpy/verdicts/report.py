"""The verdict on a load: its independent errors, and the standing of each theorem."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from lfpy.kernel.terms import Constant
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.kernel.statements import Statement

PROVED: Final = "proved"
TRUSTED: Final = "trusted"  # It rests on an axiom: a `%trustme`, or what only Twelf accepts.
FAILED: Final = "failed"
UNPROVED: Final = "unproved"  # It rests on something that failed, or it was thawed.


@final
class Theorem:
    """A family with a `%total`, which stands at `span`."""

    def __init__(self, family: Constant, span: Span, status: str) -> None:
        self.family = family
        self.span = span
        self.status = status
        self.statement: Statement | None = None  # Unless an error has put it in doubt.
        self.axioms: list[Span] = []  # The declarations that it takes on trust.


@final
class Report:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []  # In the order in which a load meets them.
        self.declarations = 0
        self.theorems: list[Theorem] = []

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def ok(self) -> bool:
        return not self.errors


class Counts(NamedTuple):
    """What the summary of a check says."""

    declarations: int
    proved: int
    trusted: int
    unproved: int


def counts_of(report: Report) -> Counts:
    statuses = [theorem.status for theorem in report.theorems]
    proved, trusted = statuses.count(PROVED), statuses.count(TRUSTED)
    return Counts(report.declarations, proved, trusted, len(statuses) - proved - trusted)

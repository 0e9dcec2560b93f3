"""The verdict on a load: its independent errors, and the standing of each theorem."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from lfpy.kernel.terms import Constant
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.facts import Conjecture
from totality.kernel.statements import Statement

PROVED: Final = "proved"
TRUSTED: Final = "trusted"  # It rests on a `%trustme`, an `%assert` or what only Twelf accepts.
FAILED: Final = "failed"
UNPROVED: Final = "unproved"  # It rests on something that failed, or it was withdrawn.


@final
class Theorem:
    """A family that the directive at `span` claims: a `%total`, or one of the prover's."""

    def __init__(self, family: Constant, span: Span, status: str, keyword: str = "total") -> None:
        self.family = family
        self.span = span
        self.status = status
        self.keyword = keyword
        self.conjecture: Conjecture | None = None  # The prover's, unless it was refused.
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

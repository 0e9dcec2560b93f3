"""Checks that change nothing, so that they can be put off, shared out, or remembered."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lfpy.development.contents import Development
from lfpy.elaborate.failures import Failure
from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.kernel.checker import IllTypedError, check_constant
from lfpy.kernel.terms import TYPE, Constant, family_of
from lfpy.syntax.diagnostics import Diagnostic, RejectedError
from lfpy.syntax.source import Span
from totality.checking import Checking
from totality.extension import verify_extended
from totality.facts import Claim, Facts
from totality.failures import Unconfirmed
from totality.kernel.statements import RefusedError, Statement
from totality.proving.confirmation import Found, confirm
from totality.verification import twelf_excuses, verify


@mypyc_attr(allow_interpreted_subclasses=True)
class Job:
    """It must run with the journal at `position`. `diagnostics` is `None` until it has."""

    def __init__(self, development: Development, span: Span, families: list[Constant]) -> None:
        self.position = development.journal.position
        self.span = span
        self.families = families  # What is in doubt if it fails.
        self.diagnostics: list[Diagnostic] | None = None
        self.seconds = 0.0
        self.summary = b""  # What the cache is to keep of it.

    def check(self, facts: Facts) -> list[Diagnostic]:
        raise NotImplementedError

    def weight(self) -> int:
        """A guess at its cost, in characters of source."""
        return self.span.end - self.span.start

    def result(self) -> list[int] | None:
        """All that another process needs to know, if it passed without a word or an axiom."""
        return [] if self.diagnostics == [] else None

    def adopt(self, result: list[int], facts: Facts) -> None:
        """Take over the `result` of the same check."""
        self.diagnostics = []

    def tidy(self) -> None:
        """Give up what was worked out only for it and the jobs before it."""

    def run(self, facts: Facts) -> None:
        try:
            self.diagnostics = self.check(facts)
        except CancelledError:
            raise
        except Exception as problem:
            self.diagnostics = diagnose(problem, facts, self.span)


@final
class KernelJob(Job):
    def __init__(self, development: Development, span: Span, constant: Constant) -> None:
        family = family_of(constant.type)
        if family is TYPE.head:
            family = family_of(constant.atom)
        super().__init__(development, span, [family] if family.number >= 0 else [])
        self.constant = constant

    def check(self, facts: Facts) -> list[Diagnostic]:
        check_constant(self.constant, facts.development.limits.budget())
        return []


@final
class Confirmed:
    """The kernel made a proof that `uses` these, of which some are lemmas that are `assumed`."""

    def __init__(self, uses: list[Statement], assumed: dict[Statement, Span]) -> None:
        self.uses = uses
        self.assumed = assumed
        self.uses_only_totals = False  # Whether each use is the latest `%total` of its family.


@final
class ClaimJob(Job):
    """For a `%total`, only `confirmed` and `assumed` reach the ledger, never the diagnostics."""

    def __init__(
        self, development: Development, claim: Claim, twelf_compat: bool, whole: Span
    ) -> None:
        super().__init__(development, claim.span, [family_of(f.atom) for f in claim.families])
        self.claim = claim
        self.twelf_compat = twelf_compat
        self.whole = whole  # Its whole declaration.
        self.confirmed: Confirmed | None = None
        self.assumed: Span | None = None  # The declaration that makes it an axiom.
        self.is_extended = False  # Whether it has passed only in the extended mode.

    def weight(self) -> int:
        if self.claim.kind in ("clause", "mode"):
            return 0
        return 100 * sum([len(family.clauses) for family in self.claim.families])

    def result(self) -> list[int] | None:
        """For a `%total`, the places of the families whose theorems its proof uses."""
        confirmed = self.confirmed
        if self.diagnostics != [] or self.assumed is not None or self.is_extended:
            return None
        if confirmed is None:
            return []
        return (
            [used.family.place for used in confirmed.uses] if confirmed.uses_only_totals else None
        )

    def adopt(self, result: list[int], facts: Facts) -> None:
        self.diagnostics = []
        if self.claim.kind == "total":
            self.confirmed = Confirmed([self._theorem(facts, place) for place in result], {})

    def _theorem(self, facts: Facts, place: int) -> Statement:
        """The latest `%total` at `position`, of the family at `place`. It is mostly so still."""
        journal, constants = facts.development.journal, facts.development.signature.constants
        now = journal.position
        group = facts.total.get(constants[place]) if now >= self.position else None
        if group is not None and group.time < self.position:
            return group.statements[constants[place]]
        journal.seek(self.position)
        statement = facts.total.entries[constants[place]].statements[constants[place]]
        journal.seek(now)
        return statement

    def tidy(self) -> None:
        """The clauses of a theorem are seldom looked at again, and their telescopes are large."""
        if self.claim.kind == "total":
            for family in self.claim.families:
                for clause in family.clauses:
                    clause.memo = None

    def check(self, facts: Facts) -> list[Diagnostic]:
        self.confirmed = self.assumed = None
        self.is_extended = False
        if facts.development.is_extended:
            return self._in_either_mode(facts)
        diagnostics = self._by_twelfs_rules(facts)
        errors = [found for found in diagnostics if found.severity == "error"]
        if errors and facts.wants_hints:
            from lfpy.explain.claims.extended_mode import offer_if_cured

            offer_if_cured(errors, facts, self.claim)
        return diagnostics

    def _in_either_mode(self, facts: Facts) -> list[Diagnostic]:
        """Twelf's rules go first, so that it is known which claims need more."""
        try:
            if not verify(Checking(facts), self.claim):
                self._record(facts, confirm(facts, self.claim))
                return []
        except (Unconfirmed, LimitError):
            pass
        failures, found = verify_extended(facts, self.claim)
        if not failures:
            self._record(facts, found)
            self.is_extended = True
            return []
        if self.twelf_compat or not facts.excused.is_empty():
            excused = self._by_twelfs_rules(facts)
            if not any([diagnostic.severity == "error" for diagnostic in excused]):
                return excused
        return [told for failure in failures for told in diagnose(failure, facts, self.span)]

    def _by_twelfs_rules(self, facts: Facts) -> list[Diagnostic]:
        checking = Checking(facts)
        failures = verify(checking, self.claim)
        holes = twelf_excuses(facts, self.claim, checking) if failures else []
        is_twelfs = bool(holes) or not failures  # Whether Twelf's rules pass it.
        if not failures or (holes and self.twelf_compat):
            try:
                self._record(facts, confirm(facts, self.claim))
            except Unconfirmed as failure:
                # A `%trustme` that hid a fault in the family's own clauses answers for this.
                self.assumed = facts.excused.get(failure.family)
                if self.assumed is None and not failures:
                    failures = [failure]
        if not failures:
            return []
        from lfpy.explain.claims.twelf_faults import excuse

        diagnostics = [
            found for failure in failures for found in diagnose(failure, facts, self.span)
        ]
        for diagnostic in diagnostics:
            diagnostic.notes += [excuse(hole) for hole in holes]
            if is_twelfs and self.twelf_compat:
                diagnostic.severity = "warning"
            elif is_twelfs:
                diagnostic.help.append("`--twelf-compat` turns this error into a warning")
        if is_twelfs and self.twelf_compat and self.confirmed is None:
            self.assumed = self.whole
        return diagnostics

    def _record(self, facts: Facts, found: Found | None) -> None:
        group = self.claim.group
        if self.claim.kind == "total" and group is not None:
            # The strategies are not trusted even to say what it is that they have proved.
            if found is None or found.proof.statements != list(group.statements.values()):
                raise RefusedError("the proof is not one of this claim")
            self.confirmed = Confirmed(list(found.proof.uses), found.assumed)
            self.confirmed.uses_only_totals = all([_is_total(facts, s) for s in found.proof.uses])


def _is_total(facts: Facts, statement: Statement) -> bool:
    group = facts.total.get(statement.family)
    return group is not None and group.statements[statement.family] is statement


def diagnose(problem: Exception, facts: Facts, span: Span) -> list[Diagnostic]:
    """What to tell the user of an exception from the declaration at `span`. Never empty."""
    if isinstance(problem, RejectedError):
        problem.diagnostic.span = problem.diagnostic.span or span
        return [problem.diagnostic]
    if isinstance(problem, Failure):
        from lfpy.explain.messages import explain

        try:
            found, message = explain(problem, facts, span), "this is refused"
        except LimitError:
            found, message = [], "this is refused, and the terms at fault are too large to show"
        return found or [Diagnostic(problem.kind, message, problem.span or span, cause=problem)]
    if isinstance(problem, LimitError):
        diagnostic = Diagnostic("limit", problem.message, span)
        if problem.flag:
            diagnostic.help.append(f"`{problem.flag}` raises this limit")
        return [diagnostic]
    if isinstance(problem, IllTypedError):
        return [Diagnostic("type", f"the kernel refuses this declaration: {problem}", span)]
    if isinstance(problem, MemoryError):
        return [Diagnostic("limit", "this needs more memory than there is", span)]
    if isinstance(problem, RecursionError):
        return [Diagnostic("limit", "a term is nested too deeply", span)]
    diagnostic = Diagnostic("internal", f"lfpy failed here: {problem!r}", span, cause=problem)
    diagnostic.notes.append("this is a fault of lfpy, not of the file; please report it")
    return [diagnostic]

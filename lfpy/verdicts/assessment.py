"""Reading the results in source order: which errors are independent, and what the ledger holds."""

from __future__ import annotations

from typing import Final, final

from lfpy.elaborate.failures import Frozen
from lfpy.kernel.terms import Constant, family_of, is_family
from lfpy.loader.jobs import ClaimJob, Job, KernelJob
from lfpy.loader.state import State, Step
from lfpy.syntax.declarations import PROVER_KEYWORDS
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.lexer import names_in
from lfpy.syntax.source import Span
from lfpy.verdicts.report import FAILED, PROVED, TRUSTED, UNPROVED, Report, Theorem
from totality import failures
from totality.kernel.ledger import Ledger
from totality.kernel.statements import Statement
from totality.kernel.subordination import bit, has

# The loss of these declarations takes nothing away that a theorem could rest on.
_HARMLESS: Final = ("query", "querytabled", "covers", "name", "solve", "define", *PROVER_KEYWORDS)
# The loss of these can change what a search finds.
_PROGRAM: Final = ["", "clause", "deterministic", "tabled"]


def assess(state: State) -> Report:
    """A job that has not run proves nothing, but is no error; run them all for a verdict."""
    assessment = Assessment(state)
    for step in state.steps:
        assessment.add(step)
    return assessment.finish()


@final
class Assessment:
    def __init__(self, state: State) -> None:
        self.state = state
        self.report = Report()
        self.theorems: dict[Constant, Theorem] = {}
        self.doubtful = 0  # The families of which something failed or was lost.
        self.ledger: Ledger[Span] = Ledger(state.development.subordination)
        self.lost: dict[str, int] = {}  # By keyword, the families of refused steps.
        self.ill_typed = 0
        self.ill_moded: set[object] = set()  # The keys of clauses.
        self.misfits: set[Constant] = set()  # Those called outside their worlds.
        self.has_error = False
        self.seen: set[object] = set()
        self.lemmas: dict[Constant, Statement] = {}  # The prover's latest that stand, by family.
        self.withdrawals: dict[Theorem, Diagnostic] = {}

    def add(self, step: Step) -> None:
        if step.keyword != "file":
            self.report.declarations += 1
        for diagnostic in step.diagnostics:
            self._tell(diagnostic, step.families)
        for keyword, family in step.losses:
            self.lost[keyword] = self.lost.get(keyword, 0) | bit(family)
            if keyword not in _HARMLESS:
                self.doubtful |= bit(family)
        is_failed = step.is_lost
        for job in step.jobs:
            if job.diagnostics is None or job.diagnostics:
                is_failed = self._add_job(job) or is_failed
        age = self.ledger.age
        self.ledger.advance(step.age, step.span if step.is_excused else None)
        if self.lemmas and self.ledger.age > age:
            self._note_withdrawals(step, age)
        if step.keyword == "total":
            self._add_theorems(step, is_failed)
        elif step.keyword in PROVER_KEYWORDS:
            self._add_conjectures(step)

    def _add_job(self, job: Job) -> bool:
        """Returns whether it has failed."""
        diagnostics = job.diagnostics or []
        has_cure = False
        for diagnostic in diagnostics:
            cause = diagnostic.cause
            if isinstance(cause, failures.NotSmaller):
                # If another order suits every clause, all these calls are one error.
                if has_cure and diagnostic.severity == "error":
                    continue
                has_cure = cause.is_order_at_fault
            self._tell(diagnostic, job.families)
            if isinstance(cause, failures.NotGround) and diagnostic.kind == "mode":
                self.ill_moded.add(cause.clause.key)
            elif isinstance(cause, failures.Misfit) and diagnostic.severity == "error":
                self.misfits.add(cause.callee)
        is_failed = any(diagnostic.severity == "error" for diagnostic in diagnostics)
        kind = job.claim.kind if isinstance(job, ClaimJob) else ""
        if kind == "covers":
            return is_failed
        if is_failed or job.diagnostics is None:
            self.doubtful |= _bits(job.families)
        if is_failed and isinstance(job, KernelJob):
            self.ill_typed |= _bits(job.families)
            if not job.families:
                self.doubtful = -1  # It is a block, which any world may hold.
        return is_failed

    def _add_theorems(self, step: Step, is_failed: bool) -> None:
        """An error can lower a theorem's status. Only the ledger can raise it."""
        job = step.jobs[-1] if step.jobs else None
        group = job.claim.group if isinstance(job, ClaimJob) else None
        statements = {} if group is None else group.statements
        if isinstance(job, ClaimJob) and job.confirmed is not None:
            for lemma, span in job.confirmed.assumed.items():
                self.ledger.assume(lemma, span)
            self.ledger.prove(list(statements.values()), job.confirmed.uses)
        elif isinstance(job, ClaimJob) and job.assumed is not None:
            for statement in statements.values():
                self.ledger.assume(statement, job.assumed)
        for family in step.families:
            theorem = Theorem(family, step.span, FAILED if is_failed else UNPROVED)
            if not is_failed and not (self.doubtful and self._below([family]) & self.doubtful):
                theorem.statement = statements.get(family)
            self.theorems[family] = theorem
            self.lemmas.pop(family, None)

    def _add_conjectures(self, step: Step) -> None:
        if step.uses is not None:
            self.ledger.prove(list(step.conjectures), step.uses)
        for family in step.families if step.is_lost and step.keyword != "assert" else []:
            status = FAILED if step.diagnostics else UNPROVED
            self._claim(Theorem(family, step.span, status, step.keyword))
        for statement, conjecture in step.conjectures.items():
            if step.uses is None:
                self.ledger.assume(statement, step.span)
            theorem = Theorem(conjecture.mode.family, step.span, UNPROVED, step.keyword)
            theorem.conjecture = conjecture
            is_sure = statement.families & self.doubtful == 0
            if is_sure and self.ledger.axioms(statement) is not None:
                theorem.statement = statement
            elif is_sure:
                # The search took a `%total` on credit, and no error says that it does not stand.
                message = "the proof that was found uses a theorem that does not stand"
                self._tell(Diagnostic("prover", message, step.span), step.families)
            self._claim(theorem)

    def _claim(self, theorem: Theorem) -> None:
        """A `%total` says more of its family than the prover does, so its status is kept."""
        family = theorem.family
        earlier = self.theorems.get(family)
        if earlier is None or earlier.keyword != "total":
            self.theorems[family] = theorem
            self.lemmas.pop(family, None)
            if theorem.statement is not None:
                self.lemmas[family] = theorem.statement

    def _note_withdrawals(self, step: Step, age: int) -> None:
        """Nothing is frozen for the prover, so only a warning can tell that a theorem is gone."""
        growth = self.ledger.subordination.growth[age : step.age]
        for family, statement in list(self.lemmas.items()):
            if self.ledger.axioms(statement) is None:
                del self.lemmas[family]
                theorem = self.theorems[family]
                grown = [new.family for new in growth if has(statement.families, new.family)]
                self.withdrawals[theorem] = _withdrawal(theorem, grown[0], step.span)

    def _tell(self, diagnostic: Diagnostic, families: list[Constant]) -> None:
        key = (_root(diagnostic), diagnostic.severity)
        # The first error is always told, so leaving one out can never make a load pass.
        if key in self.seen or (self.has_error and self._follows(diagnostic, families)):
            return
        self.seen.add(key)
        self.has_error = self.has_error or diagnostic.severity == "error"
        self.report.diagnostics.append(diagnostic)

    def _follows(self, diagnostic: Diagnostic, families: list[Constant]) -> bool:
        """Whether an earlier error may be all that is wrong here."""
        cause = diagnostic.cause
        below = self._below(families)
        if below & self.ill_typed and diagnostic.kind != "type":
            return True
        if isinstance(cause, failures.Unconfirmed):
            return below & self.doubtful != 0
        if isinstance(cause, failures.NoProof):
            return self._is_lost(below, [""])
        if isinstance(cause, failures.Lacking):
            also = {"terminates": "total", "mode": "theorem"}.get(cause.directive, cause.directive)
            return self._is_lost(bit(family_of(cause.family.atom)), [cause.directive, also])
        if isinstance(cause, failures.NoWorld):
            return self._is_lost(bit(cause.family), ["worlds"])
        if isinstance(cause, failures.Unmoded):
            return self._is_lost(bit(cause.family), ["mode"])
        if isinstance(cause, Frozen):
            family = family_of(cause.family.atom)
            is_thawed = self._is_lost(self._below([family]), ["thaw"])
            return is_thawed or (cause.lower is not None and self._is_lost(bit(family), ["subord"]))
        if isinstance(cause, failures.CombinationsMissing):
            return self._is_lost(bit(cause.mode.family), ["", "clause"])
        if isinstance(cause, failures.InputsMissing):
            return self._may_be_covered(cause) or self._is_lost(below, ["unique"])
        if isinstance(cause, failures.NotSmaller) and self._is_lost(below, ["reduces"]):
            return True
        if isinstance(cause, failures.OutputsMissing) and self._is_lost(below, ["unique"]):
            return True
        if isinstance(cause, failures.ClauseFailure):
            return diagnostic.kind != "worlds" and cause.clause.key in self.ill_moded
        if diagnostic.kind == "query" and diagnostic.span is not None:
            return self._is_lost(self._below(self._named(diagnostic.span)), _PROGRAM)
        return False

    def _named(self, span: Span) -> list[Constant]:
        names = self.state.development.scope.names
        meanings = [names.get(word) for word in names_in(span.text)]
        return [family_of(m.atom) for m in meanings if isinstance(m, Constant) and is_family(m)]

    def _may_be_covered(self, failure: failures.InputsMissing) -> bool:
        """Whether mending a clause or a block that is known to be faulty may supply the cases."""
        family = failure.mode.family
        if failure.near and all(clause in self.ill_moded for clause in failure.near):
            return True
        if family in self.misfits and all(case.blocks for case in failure.cases):
            return True
        return self._is_lost(
            bit(family), ["clause"] if failure.is_beside_drafts else ["", "clause"]
        )

    def _below(self, families: list[Constant]) -> int:
        below = 0
        for family in families:
            below |= self.state.development.subordination.below(family)
        return below

    def _is_lost(self, families: int, keywords: list[str]) -> bool:
        return any(families & self.lost.get(keyword, 0) != 0 for keyword in keywords)

    def finish(self) -> Report:
        facts = self.state.facts
        for family, theorem in self.theorems.items():
            axioms = None if theorem.statement is None else self.ledger.axioms(theorem.statement)
            is_thawed = facts.withdrawn.get((family, facts.total.get(family))) is not None
            if axioms is not None and not is_thawed:
                theorem.status, theorem.axioms = TRUSTED if axioms else PROVED, axioms
            elif theorem in self.withdrawals:
                self.report.diagnostics.append(self.withdrawals[theorem])
        self.report.theorems = list(self.theorems.values())
        if self.has_error:
            from lfpy.explain.output.folding import folded

            self.report.diagnostics = folded(self.report.diagnostics)
        return self.report


def _withdrawal(theorem: Theorem, grown: Constant, span: Span) -> Diagnostic:
    message = f"`{theorem.family.name}` is withdrawn, since this adds to `{grown.name}`"
    found = Diagnostic("prover", message, span, severity="warning")
    found.related.append((theorem.span, f"this was about `{grown.name}` as it stood then"))
    found.help.append(f"move the `%{theorem.keyword}` below this declaration, or repeat it there")
    return found


def _root(diagnostic: Diagnostic) -> object:
    """The same for two errors that have the same cure."""
    cause, span = diagnostic.cause, diagnostic.span
    if isinstance(cause, str):
        return cause  # A word that cannot be a name, however often it is used as one.
    if isinstance(cause, failures.Lacking):
        return (cause.family, "total" if cause.directive == "terminates" else cause.directive)
    if isinstance(cause, failures.NoWorld):
        return (cause.family, "worlds")
    if isinstance(cause, failures.Unmoded):
        return (cause.family, "mode")
    if isinstance(cause, failures.InputsMissing):
        return (cause.mode.family, cause.count, *diagnostic.notes)
    if isinstance(cause, failures.Misfit):
        return (cause.callee, cause.block or tuple(diagnostic.notes))
    clause = cause.clause.key if isinstance(cause, failures.ClauseFailure) else None
    return diagnostic if span is None else (span.source, span.start, diagnostic.message, clause)


def _bits(families: list[Constant]) -> int:
    bits = 0
    for family in families:
        bits |= bit(family)
    return bits

"""Edits to a clause that keep the rest as it was written, and the trial that each must pass."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lfpy.elaborate.failures import Failure
from lfpy.explain.goals.open_clauses import OpenClause
from lfpy.explain.tools.source_text import edited_text
from lfpy.goals.sites import Site
from lfpy.kernel.terms import Head, Lam, Pi, Term
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Edit
from lfpy.syntax.printer import Printer
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import telescope_of
from totality.checking import Checking
from totality.clauses import constant_clause
from totality.coverage.matching import MATCH, Matcher
from totality.coverage.outputs import Outputs
from totality.coverage.procedure import input_rule
from totality.failures import NotGround
from totality.modes.flow import Flow
from totality.modes.freeness import check_freeness
from totality.termination.obligations import Obligations
from totality.worlds import WorldCheck


class Rewrite(NamedTuple):
    title: str
    edits: list[Edit]


class Rewriting:
    """Collects edits. If `is_typed`, ascriptions name the implicit variables that are used."""

    def __init__(self, clause: OpenClause, is_typed: bool) -> None:
        self.clause = clause
        self.is_typed = is_typed
        self.names: dict[Head, str] = dict(clause.names)
        self.shown: dict[Head, None] = {}  # The variables that the new text mentions.
        self._edits: list[Edit] = []

    @staticmethod
    def ways(clause: OpenClause) -> list[Rewriting]:
        """The plainest first."""
        return [Rewriting(clause, False), Rewriting(clause, True)]

    def printer(self, term: Term) -> Printer:
        self.shown.update(dict.fromkeys(self.clause.visible([term])))
        return self.clause.printer([term], self.names)

    def replace(self, span: Span, text: str) -> None:
        """`text` brings the parentheses that it needs."""
        source = span.source
        if span.start and source.text[span.start - 1] + source.text[span.end] == "()":
            span = Span(source, span.start - 1, span.end + 1)
        self._edits.append(Edit(span, text))

    def add_premises(self, line: int, premises: list[Term]) -> list[str]:
        """So that they run in this order, after `line` of the old ones. Returns their texts."""
        texts = [premise_text(self.printer(premise), premise) for premise in premises]
        tokens, span = self.clause.reading.tokens, self.clause.span
        arrows, depth = [], 0
        for at, kind in enumerate(tokens.kinds):
            depth += (kind in lexer.OPENING) - (kind in lexer.CLOSING)
            arrows += [at] if depth == 0 and kind in (lexer.ARROW, lexer.BACK_ARROW) else []
        if arrows and tokens.kinds[arrows[0]] == lexer.ARROW:
            first = arrows[-1 - line] + 1 if line < len(arrows) else self._first_premise()
            offset = tokens.starts[first]
            gap = _break_before(Span(span.source, offset, offset)) or " "
            text = "".join(f"{text} ->{gap}" for text in reversed(texts))
        else:
            offset = tokens.ends[
                (arrows[line] if line < len(arrows) else len(tokens.kinds) - 2) - 1
            ]
            gap = f"{line_break(span)}  "
            if arrows:
                gap = _break_before(tokens.span(arrows[0], arrows[0] + 1)) or " "
            text = "".join(f"{gap}<- {text}" for text in texts)
        self.replace(Span(span.source, offset, offset), text)
        return texts

    def _first_premise(self) -> int:
        """The token after the colon and the binders in front."""
        kinds = self.clause.reading.tokens.kinds
        at, depth = kinds.index(lexer.COLON) + 1, 0
        while depth or kinds[at] == lexer.OPEN_BRACE:
            depth += (kinds[at] in lexer.OPENING) - (kinds[at] in lexer.CLOSING)
            at += 1
        return at

    def edits(self) -> list[Edit]:
        """A `_` in a pattern gets a name if the new text needs its value."""
        clause = self.clause
        edits, named = list(self._edits), set[Head](clause.written.values())
        taken = {at for edit in edits for at in range(edit.span.start, edit.span.end)}
        for blank in clause.blanks:
            variable = blank.variable
            is_free = variable not in named and not blank.is_goal and blank.span.start not in taken
            if variable is not None and variable in self.shown and is_free:
                named.add(variable)
                text = text_under(self.printer(blank.term), blank.term, blank.depth)
                edits.append(Edit(blank.span, text))
        lacking = (self.shown.keys() & clause.types.keys()) - named if self.is_typed else set()
        for name, variable in clause.uses():
            type = clause.types[variable]
            mentioned = set(clause.visible([type]))
            if lacking & mentioned and name.start not in taken:
                lacking -= mentioned
                text = f"({name.text} : {self.printer(type).show(type)})"
                edits.append(Edit(clause.place(name), text))
        return [edit for edit in edits if edit.text or edit.span.text]


def premise_text(printer: Printer, premise: Term) -> str:
    return f"({printer.show(premise)})" if isinstance(premise, Pi) else printer.show(premise)


def text_under(printer: Printer, term: Term, depth: int) -> str:
    """As an argument, where its first `depth` lambdas are binders that the source has already."""
    for _ in range(depth):
        assert isinstance(term, Lam)
        printer.names.append(term.name)
        printer.taken.add(term.name)
        term = term.body
    return printer.show(term, True)


def _break_before(span: Span) -> str:
    """A line end and the indentation of `span`, if it starts its line."""
    text = span.source.text
    margin = text[text.rfind("\n", 0, span.start) + 1 : span.start]
    return "" if margin.strip() else f"\n{margin}"


def line_break(span: Span) -> str:
    return _break_before(span) or "\n"


def is_sound_edit(site: Site, old: OpenClause, edits: list[Edit]) -> bool:
    return replaces(site, old, edited_text(old.span, edits)[0], old.inputs()) is not None


def replaces(site: Site, old: OpenClause, text: str, inputs: list[Term]) -> OpenClause | None:
    """The clause `text`, if it is well typed, takes `inputs`, and has no fault that `old` lacks."""
    new = site.read(text)
    if new is None or not new.reading.is_whole or new.mode is not old.mode:
        return None
    if new.mode is None:
        return new
    with site.claimed():
        store = site.state.development.exact_store(site.budget)
        rule = input_rule("", telescope_of(new.constant), new.mode)
        if Matcher(store).match(rule, inputs) != MATCH:
            return None
        faults = _faults(site, new)
        return new if not faults or faults <= _faults(site, old) else None


def _faults(site: Site, open: OpenClause) -> set[str]:
    """The checks that it fails, among those that its family's directives ask for so far."""
    clause, family = constant_clause(open.constant), open.head.head
    checking = Checking(site.facts, None, site.budget)
    checking.is_extended = checking.development.is_extended
    world = checking.world(family)
    checks: dict[str, Callable[[], object]] = {"mode": lambda: Flow(checking, clause).check()}
    if world is not None:
        checks["worlds"] = lambda: WorldCheck(checking, clause, world).check()
    if checking.order(family) is not None:
        checks["termination"] = lambda: Obligations(checking, clause).terminates()
    if checking.reduction(family) is not None and not open.goals:
        checks["reduces"] = lambda: Obligations(checking, clause).reduces()
    if checking.total(family) is not None and world is not None and not checking.is_extended:
        checks["freeness"] = lambda: check_freeness(checking, clause)
        checks["outputs"] = lambda: Outputs(checking, clause).check()
    lacking = open.variables(goal.term for goal in open.goals).keys() - open.written.values()
    excused = {variable.name for variable in lacking}
    faults = set()
    for name, check in checks.items():
        try:
            check()
        except Failure as failure:
            checking.fail(failure)
            if not isinstance(failure, NotGround) or failure.variable not in excused:
                faults.add(name)
    return faults

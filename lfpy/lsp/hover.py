"""What to say of the name under the cursor."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lfpy.development.contents import Block, BlockUnion
from lfpy.explain.goals.listing import call_lines
from lfpy.explain.goals.partial_reading import is_goal_name
from lfpy.explain.tools.source_text import words
from lfpy.goals.actions import described, judgment_at
from lfpy.goals.sites import CONSTANT_KEYWORDS, Site
from lfpy.kernel.terms import Constant
from lfpy.loader.state import Step
from lfpy.lsp.fixes import knows_goals
from lfpy.lsp.navigation import occurrence_at
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.syntax.declarations import PROVER_KEYWORDS, ConstantDeclaration
from lfpy.syntax.diagnostics import OpenGoal
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.printer import Printer
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import telescope_of
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import FAILED, PROVED, TRUSTED
from lfpy.view.instances import WIDTH, Instance, instance_at
from lfpy.view.names import Local
from lfpy.view.timeline import seen_at

_STANDING = {PROVED: "proved", TRUSTED: "taken on trust", FAILED: "not proved: its check fails"}


@dataclass
class Hover:
    span: Span
    lines: list[str]  # In Twelf's syntax, with remarks as comments.

    def markdown(self) -> str:
        text = "\n".join(self.lines)
        # Names may hold backticks, which must not end the block.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
        return f"{fence}twelf\n{text}\n{fence}"


def hover(project: Project, file: File, offset: int) -> Hover | None:
    step = file.step_at(offset)
    if step is None:
        return None
    unfinished = _unfinished(project, step, offset)
    if unfinished is not None:
        return unfinished
    occurrence = occurrence_at(project, file, offset)
    span = _hole_at(file, offset) if occurrence is None else occurrence.span
    if span is None:
        return None
    meaning = None if occurrence is None else occurrence.meaning
    with seen_at(project.state, step.position):
        instance = _instance(project, file, step, span)
        if isinstance(meaning, Constant):
            lines = _constant(project.development.scope, meaning, instance)
        elif isinstance(meaning, Block | BlockUnion):
            lines = [meaning.origin.span.text]
        elif instance is not None and (occurrence is None or isinstance(meaning, Local)):
            lines = [instance.judgment]
        else:
            return None
    return Hover(span, lines + (_claims(project, meaning) if isinstance(meaning, Constant) else []))


def is_ready(project: Project, file: File, offset: int) -> bool:
    """What may be a goal waits for its clause's check, and then for its family's order."""
    if not project.has_loaded(file, offset):
        return False
    step = file.step_at(offset)
    return step is None or _blank_at(step, offset) is None or knows_goals(project, step)


def _unfinished(project: Project, step: Step, offset: int) -> Hover | None:
    """A goal; or a variable or `_` of a declaration that was refused."""
    is_blank = _blank_at(step, offset) is not None
    if step.keyword not in CONSTANT_KEYWORDS or not (step.is_lost or is_blank):
        return None
    site = Site(project.state, step)
    with site.entered():
        clause = site.read()
        if clause is None:
            return None
        if (blank := clause.goal_at(offset)) is not None:
            return Hover(blank.span, _goal(described(site, clause, blank)))
        found = judgment_at(clause, offset) if step.is_lost else None
    return None if found is None else Hover(found[0], [found[1]])


def _goal(goal: OpenGoal) -> list[str]:
    value = f" = {goal.value}" if goal.value else ""
    lines = ["% open goal", f"{goal.name} : {goal.type}{value}"]
    if goal.variables:
        lines += ["% at hand", *(f"{name} : {type}" for name, type in goal.variables)]
    if goal.calls:
        lines += ["% by the induction hypothesis", *call_lines(goal)]
    return lines


def _blank_at(step: Step, offset: int) -> Span | None:
    """A `_`, or a name with `?`. The tokens of the whole file would take too long to make."""
    around = (word for word in words(step.span) if word.start <= offset <= word.end)
    return next((word for word in around if word.text == "_" or is_goal_name(word.text)), None)


def show_type(scope: Scope, constant: Constant, width: int = WIDTH) -> str:
    """With its implicit arguments bound in front."""
    printer = Printer(scope)
    printer.width = width
    return printer.show(constant.type)


def _hole_at(file: File, offset: int) -> Span | None:
    at = file.tokens.first_from(offset + 1) - 1
    is_hole = at >= 0 and file.tokens.kinds[at] == lexer.HOLE and file.tokens.ends[at] >= offset
    return file.tokens.span(at, at + 1) if is_hole else None


def _instance(project: Project, file: File, step: Step, span: Span) -> Instance | None:
    if step.keyword not in CONSTANT_KEYWORDS or not step.constants:
        return None
    scope = project.development.scope
    node = parse_declaration(file.tokens, file.tokens.first_from(step.span.start))
    declaration = read_declaration(file.tokens, node, scope)
    if not isinstance(declaration, ConstantDeclaration) or span.start < declaration.name.span.end:
        return None
    return instance_at(scope, declaration, step.constants[0], span)


def _constant(scope: Scope, constant: Constant, instance: Instance | None) -> list[str]:
    text = f"{constant.name} : {show_type(scope, constant)}"
    if constant.definition is not None:
        printer = Printer(scope)
        printer.width = WIDTH
        text += f" = {printer.show(constant.definition)}"
    lines = [f"%abbrev {text}." if constant.abbreviation else f"{text}."]
    if instance is not None and instance.implicit:
        lines += ["% implicit arguments here:", *(f"%   {line}" for line in instance.implicit)]
    elif constant.implicit:
        names = telescope_of(constant).names[: constant.implicit]
        lines.append(f"% implicit arguments: {', '.join(names)}")
    return lines


def _claims(project: Project, family: Constant) -> list[str]:
    """The directives about `family` that are loaded so far, and how its theorem stands."""
    state = project.state
    facts = state.facts
    records = facts.modes.get(family), facts.worlds.get(family), facts.total.get(family)
    texts = [record.span.text for record in records if record is not None]
    lines = [text for text in texts if not text.startswith("%theorem")]
    is_claimed = records[2] is not None or any(
        step.keyword in PROVER_KEYWORDS and family in step.families for step in state.steps
    )
    for theorem in assess(state).theorems if is_claimed else []:
        if theorem.family is family:
            unproved = (
                "not proved: it rests on an error" if project.is_verified else "being checked"
            )
            if theorem.keyword != "total":
                lines.append(theorem.span.text)
            if theorem.keyword != "total" and theorem.statement is not None:
                unproved = "not proved: a family under it has grown since"
            lines.append(f"% {_STANDING.get(theorem.status, unproved)}")
    return lines

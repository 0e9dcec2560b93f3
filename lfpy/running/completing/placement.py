"""Where in the source the new clauses of a family go, and how they are laid out there."""

from __future__ import annotations

from typing import Final, NamedTuple

from lfpy.kernel.terms import Constant
from lfpy.loader.state import State, Step
from lfpy.running.completing.drafts import Insertion
from lfpy.syntax.lexer import names_in, tokenize
from lfpy.syntax.source import Source, Span

# These say something of the clauses so far, or run them.
_CLAIMS: Final = ("worlds", "terminates", "reduces", "total", "covers", "unique")
_SEARCHES: Final = ("query", "querytabled", "solve", "define")


class Slot(NamedTuple):
    """The room between two declarations that follow each other."""

    own: Step  # The family's latest declaration, `%mode` or clause before it.
    previous: Step
    next: Step


def slot_for(state: State, family: Constant, total: int) -> Slot:
    """As late as it can be, so that the clauses may use all that is declared in between.

    `total` is the number of the family's `%total` step, and the journal must stand at that.
    """
    development = state.development
    freeze = development.freezing.frozen_by.get(family)
    steps = [step for step in state.steps[: total + 1] if step.keyword != "file"]
    last = len(steps) - 1
    if freeze is not None:
        last = next((at for at, step in enumerate(steps) if _holds(step, freeze.span)), last)
    own = {family, *development.signature.clauses(family)}
    first = next(at for at in reversed(range(last)) if _extends(steps[at], family, own))
    at = next((at for at in range(first + 1, last) if _speaks_of(steps[at], family)), last)
    while steps[at - 1].keyword == "block":  # It may hide a name that the clauses need.
        at -= 1
    return Slot(steps[first], steps[at - 1], steps[at])


def _holds(step: Step, span: Span) -> bool:
    return step.span.source is span.source and step.span.start <= span.start < step.span.end


def _extends(step: Step, family: Constant, own: set[Constant]) -> bool:
    if step.keyword in ("mode", "thaw") and family in step.families:
        return True
    return not own.isdisjoint(step.constants)


def _speaks_of(step: Step, family: Constant) -> bool:
    if step.keyword in _SEARCHES:
        return family.name in names_in(step.span.text)
    return step.keyword in _CLAIMS and family in step.families


def laid_out(slot: Slot, clauses: list[str]) -> Insertion:
    """The clauses as a paragraph, with blank lines between them too if any has several lines."""
    source, offset = _spot(slot)
    text = source.text
    margin = _margin(slot.next.span) if slot.next.span.source is source else ""
    is_tall = any("\n" in clause for clause in clauses)
    lines = ("\n\n" if is_tall else "\n").join(clauses).split("\n")
    paragraph = "".join(f"{margin}{line}\n" if line else "\n" for line in lines)
    line, column = source.position(offset)
    if column > 1:
        return Insertion(source.path, offset, f"\n{paragraph}")
    if _is_blank(source, line) and "\n" in text[offset:]:
        # The blank line that is there already stays above the clauses.
        offset, line = text.index("\n", offset) + 1, line + 1
    above = "" if line == 1 or _is_blank(source, line - 1) else "\n"
    below = "" if _is_blank(source, line) else "\n"
    return Insertion(source.path, offset, above + paragraph + below)


def _spot(slot: Slot) -> tuple[Source, int]:
    """Early in the slot, since a comment there most likely introduces what follows."""
    previous, next = slot.previous.span, slot.next.span
    source = previous.source
    if source is next.source or source is slot.own.span.source:
        end = next.start if source is next.source else len(source.text)
        length = _rest_of_line(source.text[previous.end : end])
        if length is not None:
            return source, previous.end + length
    return next.source, next.start - len(_margin(next))


def _rest_of_line(gap: str) -> int | None:
    """How much of `gap`, which holds no declaration, comes before a line outside all comments."""
    end = gap.find("\n")
    while end >= 0:
        if tokenize(Source("", f"{gap[:end]}\nprobe")).texts[0] == "probe":
            return end + 1
        close = gap.find("}%", end)
        end = -1 if close < 0 else gap.find("\n", close)
    return None


def _margin(span: Span) -> str:
    """The indentation of `span`, if it starts its line."""
    before = span.source.text[span.start - span.source.position(span.start)[1] + 1 : span.start]
    return "" if before.strip(" \t") else before


def _is_blank(source: Source, line: int) -> bool:
    return not source.line(line).strip(" \t")

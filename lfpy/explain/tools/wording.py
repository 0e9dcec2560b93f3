"""Small pieces of English, and terms cut to a length that a reader can take in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Final

from lfpy.kernel.terms import Constant, Term
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import telescope_of

WIDTH: Final = 300
MAX_LISTED: Final = 6

_ORDINALS: Final = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")


def code(text: str) -> str:
    return f"`{text}`" if len(text) <= WIDTH + 3 else f"`{text[:WIDTH]}...`"


def called(clause: str, place: Span | None = None) -> str:
    """Many clauses go by `-`, which tells the reader nothing. Away from a mark, give a `place`."""
    if clause != "-":
        return code(clause)
    if place is None:
        return "this clause"
    return f"the clause on line {place.source.position(place.start)[0]}"


def listing(items: Iterable[str], word: str = "and") -> str:
    shown = list(dict.fromkeys(items))
    if len(shown) > MAX_LISTED:
        shown[MAX_LISTED - 1 :] = [f"{len(shown) - MAX_LISTED + 1:,} more"]
    return f"{', '.join(shown[:-1])} {word} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def nth(index: int, noun: str) -> str:
    """`index` counts from 0."""
    return f"the {_ORDINALS[index]} {noun}" if index < len(_ORDINALS) else f"{noun} {index + 1}"


def with_lines(lead: str, lines: Iterable[str]) -> str:
    """A sentence with source text set off under it."""
    return "\n".join([lead, *(f"  {line}" for line in lines)])


def short_printer(scope: Scope, names: Sequence[str] = (), implicit: bool = False) -> Printer:
    printer = Printer(scope, names, implicit)
    printer.width = WIDTH
    return printer


def show(term: Term, scope: Scope, names: Sequence[str] = ()) -> str:
    return short_printer(scope, names).show(term)


def directive_at(span: Span) -> str:
    """The keyword of the directive at `span`, as code."""
    words = span.text[:100].replace("(", " ").replace("%", " %").split()
    return code(next((word for word in words if word != "%trustme"), "%trustme"))


def call_pattern(family: Constant, names: dict[int, str] | None = None) -> str:
    """`(family _ N _)`, with `names` by position."""
    positions = range(family.implicit, len(telescope_of(family).domains))
    return f"({' '.join([family.name, *((names or {}).get(at, '_') for at in positions)])})"

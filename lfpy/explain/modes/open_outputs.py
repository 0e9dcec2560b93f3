"""Outputs that are left open because the family's mode asks for them by mistake."""

from __future__ import annotations

from lfpy.explain.tools.source_text import one_line, words
from lfpy.explain.tools.wording import code, with_lines
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.source import Span
from totality.facts import Facts
from totality.failures import NotGround


def offer_as_input(found: Diagnostic, failure: NotGround, facts: Facts, span: Span) -> bool:
    """An implicit argument is an output if no input mentions it. Offer to make it explicit."""
    mode, family = failure.mode, failure.mode.family
    origin = facts.development.origins.get(family)
    if failure.why != "output" or failure.argument >= family.implicit or origin is None:
        return False
    name, declared = mode.names[failure.argument], words(origin.span)
    if name not in [word.text for word in declared] or origin.span.source.path != span.source.path:
        return False
    edits = [Edit(declared[1], f": {{{name}}}")]
    later = words(Span(span.source, origin.span.end, span.end))
    for at, word in enumerate(later):
        before = later[at - 1].text if at else ""
        if word.text == family.name and before not in ("%name", "%freeze"):
            sign = f"+{name}" if before in ("%mode", "%covers", "%unique") else "_"
            edits.append(Edit(word, f"{word.text} {sign}"))
    lines = [
        one_line(origin.span).replace(":", f": {{{name}}}", 1),
        one_line(mode.span).replace(f" {family.name}", f" {family.name} +{name}", 1),
    ]
    lead = f"make {code(name)} an input, and give each use of {code(family.name)} that argument:"
    found.offers.append(Offer(with_lines(lead, lines), edits))
    found.notes.append(f"{code(name)} is an output because the type of no input mentions it")
    return True

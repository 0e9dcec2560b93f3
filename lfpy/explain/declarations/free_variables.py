"""Free variables that must be bound, or must be applied to a bound variable."""

from __future__ import annotations

from collections.abc import Iterator

from lfpy.elaborate.failures import LeftFree
from lfpy.explain.tools.source_text import Written, words
from lfpy.explain.tools.wording import code, listing, short_printer
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Bind, Expr, Name, children
from lfpy.syntax.telescope import telescope_of
from totality.facts import Facts


def left_free(found: Diagnostic, failure: LeftFree, facts: Facts, span: Span) -> None:
    kind, count, tokens = telescope_of(failure.kind_of), failure.kind_of.implicit, words(span)
    written = [word for word in tokens[2:] if word.text in kind.names[:count]]
    if {word.text for word in written} != set(kind.names[:count]):
        found.message = "every variable must be bound here, but a term is left out"
        found.span = next((word for word in tokens if word.text == "_"), span)
        found.help.append("nothing determines it: write it out, with a variable that is bound")
        return
    names = listing(code(word.text) for word in written)
    found.message = (
        f"every variable must be bound here, but {names} {'is' if count == 1 else 'are'} left free"
    )
    found.span = written[0]
    printer, binders = short_printer(facts.development.scope), []
    for at in range(count):
        type = printer.show(kind.domains[at])
        binders.append(f"{{{printer.push(kind.names[at])}:{type}}}")
    lead, bound = "some" if tokens[0].text == "%block" else "forall*", " ".join(binders)
    place = next((word for word in tokens[3:] if word.text == lead), None)
    edit = Edit(place, f"{lead} {bound}") if place else Edit(tokens[2], f": {lead} {bound}")
    where = f"the {code(lead)}" if place else "the `:`"
    found.offers.append(
        Offer(f"write {code(bound if place else f'{lead} {bound}')} after {where}", [edit])
    )
    found.fallback = f"bind {'it' if count == 1 else 'them'} with {code(lead)}"


def offer_applications(found: Diagnostic, written: Written, name: str, lead: str) -> None:
    """Offer to apply `name`, where it stands bare under binders, to their variables."""
    is_own = found.span is not None and written.span.start <= found.span.start < written.span.end
    uses = list(_bare_uses(written.expr, name, []))
    variables = list(dict.fromkeys(variable for _, scope in uses for variable in scope))
    for args in dict.fromkeys([*((variable,) for variable in variables[:4]), tuple(variables)]):
        text = " ".join([name, *args])
        places = [written.place(use) for use, scope in uses if args and set(args) <= set(scope)]
        for chosen in [places, *([place] for place in places[:3])] if places else []:
            edits = [Edit(place, f"({text})") for place in chosen]
            found.offers.append(Offer(f"{lead} {code(text)}", edits, chosen[0] if is_own else None))


def _bare_uses(expr: Expr | None, name: str, scope: list[str]) -> Iterator[tuple[Name, list[str]]]:
    if isinstance(expr, Name) and expr.text == name and expr.meaning is None:
        yield expr, scope
    elif isinstance(expr, Bind):
        yield from _bare_uses(expr.binder.type, name, scope)
        own = [expr.binder.name] if expr.binder.name not in ("", "_") else []
        yield from _bare_uses(expr.body, name, scope + own)
    elif expr is not None:
        for part in expr.args if isinstance(expr, Apply) else children(expr):
            yield from _bare_uses(part, name, scope)

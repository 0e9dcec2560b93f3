"""Changes to a frozen family."""

from __future__ import annotations

from lfpy.elaborate.failures import Frozen
from lfpy.explain.claims.extended_mode import offer_if_lifted
from lfpy.explain.tools.hint_budget import allowance
from lfpy.explain.tools.sketch import fresh_name
from lfpy.explain.tools.source_text import declared_terms, parts, tried
from lfpy.explain.tools.wording import called, code, directive_at
from lfpy.kernel.terms import Constant, Pi, family_of
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer, inserted
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Hole
from lfpy.syntax.telescope import telescope_of
from totality.facts import Facts


def frozen(found: Diagnostic, failure: Frozen, facts: Facts, span: Span) -> None:
    family, development = family_of(failure.family.atom), facts.development
    name, lower = code(failure.family.name), failure.lower
    if failure.clause is not None:
        found.message = f"{name} is frozen, so {called(failure.clause.name)} cannot be added to it"
    elif lower is not None:
        found.message = f"{name} is frozen, so {code(lower.name)} cannot start to occur in it"
    else:
        found.message = f"{name} is frozen, so it cannot be given a new `%{failure.directive}`"
    offer_if_lifted(found, failure, facts)
    freeze = development.freezing.frozen_by.get(family)
    if freeze is None:
        return
    keyword = directive_at(freeze.span)
    found.related.append((freeze.span, f"this {keyword} froze it"))
    above = [upper for upper in freeze.named if development.subordination.within(family, upper)]
    if above and family not in above:
        upper = code(above[0].name)
        found.notes.append(f"freezing {upper} freezes all that can occur in it, and {name} can")
    if keyword != "`%freeze`":
        found.notes.append(f"what a {keyword} has checked must stay true of every later clause")
    if failure.directive == "worlds" and family in freeze.named and keyword == "`%worlds`":
        found.help.append("a family has one `%worlds`: list all its blocks there, as in `(a | b)`")
        return
    if lower is not None and _blame_hole(found, family, lower, facts, span):
        return
    moved = [inserted(freeze.span, f"{span.text}\n"), Edit(span, "")]
    found.offers.append(Offer("move this declaration above that directive", moved))
    if lower is not None:
        text = f"%subord ({lower.name} {family.name})."
        advice = f"write {code(text)} above that directive"
        found.offers.append(Offer(advice, [inserted(freeze.span, f"{text}\n")]))
    found.fallback = (
        "that directive must come after this declaration; what was proved may then need more cases"
    )


def _blame_hole(
    found: Diagnostic, family: Constant, lower: Constant, facts: Facts, span: Span
) -> bool:
    """A `_` that stays open becomes a function of the binders around it, which adds an edge."""
    development, budget = facts.development, allowance(facts)
    for written in declared_terms(span, development.scope)[:1]:
        text, start = written.span.text, written.span.start
        count = _open_functions(tried(development, text, budget), family, lower)
        for hole in [part for part in parts(written.expr) if isinstance(part, Hole)][:20]:
            place, variable = (
                written.place(hole),
                fresh_name("X", development.scope, set(text.split())),
            )
            filled = text[: place.start - start] + variable + text[place.end - start :]
            if 0 <= _open_functions(tried(development, filled, budget), family, lower) < count:
                found.span, found.label = place, "this stays open"
                found.notes.append(
                    f"it stands under a binder of type {code(lower.name)}, so it becomes an"
                    f" implicit argument: a function from {code(lower.name)} to {code(family.name)}"
                )
                closed = [c.name for c in family.clauses if not isinstance(c.type, Pi)]
                for term in [*closed[:3], variable]:
                    advice = (
                        f"write a term that does not depend on that binder, such as {code(term)}"
                    )
                    found.offers.append(Offer(advice, [Edit(place, term)]))
                return True
    return False


def _open_functions(constant: Constant | None, family: Constant, lower: Constant) -> int:
    """How many implicit arguments are functions from `lower` to `family`; -1 if it is ill typed."""
    if constant is None:
        return -1
    arguments = [telescope_of(constant).part(at) for at in range(constant.implicit)]
    return sum(
        family_of(argument.target) is family and lower in map(family_of, argument.domains)
        for argument in arguments
    )

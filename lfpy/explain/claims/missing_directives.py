"""Checks that cannot start: a directive is lacking, or a definition is in the way."""

from __future__ import annotations

import re
from typing import Final

from lfpy.explain.tools.source_text import declared_terms, later, one_line, parts
from lfpy.explain.tools.wording import call_pattern, called, code, directive_at, with_lines
from lfpy.kernel.terms import Constant, family_of, is_family
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer, inserted
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Bind, Name
from lfpy.syntax.telescope import telescope_of
from totality import failures
from totality.facts import Facts

_REASONS: Final = {
    "mode": "the flow of values through a clause is worked out from the modes of its premises",
    "worlds": "the `%worlds` of a family says under which assumptions it may be called",
    "terminates": "a clause terminates only if all that it calls does",
    "reduces": "an assumption is used like a clause, so it must obey a `%reduces` of its own",
    "total": "a premise that might fail proves nothing, so each must be total itself",
    "unique": "the output is unique only if the output of each premise is",
}


def lacking(found: Diagnostic, failure: failures.Lacking, facts: Facts, span: Span) -> None:
    directive = failure.directive
    is_total = directive == "terminates" and span.text.startswith("%total")
    user = called(failure.clause.name)
    found.message = f"{user} relies on {code(failure.family.name)}, which has no "
    found.message += "`%total`" if is_total else f"`%{directive}`"
    if failure.is_in_type:
        _in_parameter_type(found, failure, facts)
    found.notes.append(_REASONS.get(directive, "the check needs it"))
    _supply(found, failure.family, "total" if is_total else directive, facts, span)


def no_world(found: Diagnostic, failure: failures.NoWorld, facts: Facts, span: Span) -> None:
    found.message = f"{code(failure.family.name)} has no `%worlds`"
    found.notes.append("which inputs there are depends on the assumptions that may be in scope")
    _supply(found, failure.family, "worlds", facts, span)


def unmoded(found: Diagnostic, failure: failures.Unmoded, facts: Facts, span: Span) -> None:
    found.message = f"{code(failure.family.name)} has no `%mode`"
    is_asserted = directive_at(span) == code("%assert")
    reason = "a lemma gives outputs for inputs" if is_asserted else "induction is on an input"
    found.notes.append(f"{reason}, and the `%mode` says which arguments are inputs")
    _supply(found, failure.family, "mode", facts, span)


def _supply(found: Diagnostic, family: Constant, directive: str, facts: Facts, span: Span) -> None:
    """Say where the `directive` of `family` went, or how to write it."""
    record: object = {
        "worlds": facts.worlds.get(family),
        "terminates": facts.orders.get(family),
        "reduces": facts.reductions.get(family),
        "total": facts.total.get(family),
        "unique": facts.unique.get(family),
    }.get(directive)
    thaw = facts.withdrawn.get((family, record))
    if thaw is not None:
        found.message += " any more"
        found.related.append((thaw, f"this withdrew what was proved about {code(family.name)}"))
        found.help.append(f"state its `%{directive}` again, after the `%thaw` and the new clauses")
        return
    name = re.escape(family.name)
    ahead = later(span, rf"%{directive}\b[^.%]{{0,2000}}?[\s(]{name}(?=[\s).])[^.%]{{0,2000}}\.")
    if ahead is not None:
        found.related.append((ahead, "this comes too late"))
        joint = ", or check both families in one directive if they call each other"
        found.help.append("move it up" + (joint if directive != "mode" else ""))
    elif directive == "worlds":
        lead = "declare it first; if it is never called under an assumption:"
        _offer_first(found, lead, f"%worlds () {call_pattern(family)}.", span)
        if span.text.startswith("%worlds"):
            text = f"{one_line(span)[:-1].rstrip()} {call_pattern(family)}."
            found.offers.append(
                Offer(with_lines("give it the same world:", [text]), [Edit(span, text)])
            )
        found.fallback = f"give {code(family.name)} a `%worlds` with a block for each assumption"
    elif directive == "mode":
        count = len(telescope_of(family).domains) - family.implicit
        lead = "declare it first, with `+` for an input and `-` for an output, for example:"
        for inputs in dict.fromkeys(
            [max(count - 1, min(count, 1)), count, *range(count)[::-1][:3]]
        ):
            signs = [f"{'+' if at < inputs else '-'}X{at + 1}" for at in range(count)]
            _offer_first(found, lead, " ".join(["%mode", family.name, *signs]) + ".", span)
        found.fallback = "declare it first, with `+` for an input and `-` for an output"
    else:
        found.help.append(f"give {code(family.name)} a `%{directive}` first")


def _offer_first(found: Diagnostic, lead: str, directive: str, span: Span) -> None:
    found.offers.append(Offer(with_lines(lead, [directive]), [inserted(span, f"{directive}\n")]))


def _in_parameter_type(found: Diagnostic, failure: failures.Lacking, facts: Facts) -> None:
    name, whole = code(failure.family.name), failure.clause.span(facts.development, -1)
    found.message = (
        f"{name} counts as a premise of {called(failure.clause.name)}, but has no `%worlds`"
    )
    found.notes.append(
        "search may use a function parameter like a clause, so the type of its argument counts as"
        " a premise"
    )
    for written in declared_terms(whole, facts.development.scope)[:1] if whole else []:
        binders = [part.binder for part in parts(written.expr) if isinstance(part, Bind)]
        for function in [binder.type for binder in binders if binder.name]:
            while isinstance(function, Bind):
                names = [part for part in parts(function.binder.type) if isinstance(part, Name)]
                for use in [name for name in names if name.meaning is failure.family][:1]:
                    found.span, found.label = written.place(use), "the argument of a parameter"
                    return
                function = function.body


def star_mode(found: Diagnostic, failure: failures.StarMode, facts: Facts, span: Span) -> None:
    mode = failure.mode
    origin = facts.development.origins.get(mode.family)
    found.span = span if origin is None else origin.name
    name = code(mode.names[failure.argument])
    found.message = f"{code(mode.family.name)} cannot be total: {name} has the mode `*`"
    found.related += [(mode.span, "its mode is given here"), (span, "totality is claimed here")]
    found.help.append("make every argument an input, `+`, or an output, `-`")


def defined(found: Diagnostic, failure: failures.DefinedFamily, facts: Facts, span: Span) -> None:
    name = code(failure.family.name)
    found.message = f"termination cannot be checked through the defined family {name}"
    origin = facts.development.origins.get(failure.family)
    if origin is not None:
        found.related.append((origin.name, "it is defined here"))
        found.offers.append(
            Offer("make the definition an `%abbrev`", [inserted(origin.span, "%abbrev ")])
        )
    found.fallback = "write out what the definition stands for"


def aliased(found: Diagnostic, failure: failures.Aliased, facts: Facts, span: Span) -> None:
    lower = failure.lower
    found.message = f"the cases of {code(lower.name)} cannot be listed: a definition renames it"
    for constant in facts.development.scope.names.entries.values():
        if not isinstance(constant, Constant) or constant not in facts.development.origins:
            continue
        body = None if constant.abbreviation else constant.definition
        if body is not None and is_family(constant) and family_of(body) is lower:
            place = facts.development.origins[constant].span
            found.related.append((place, "this definition"))
            found.offers.append(
                Offer("make the definition an `%abbrev`", [inserted(place, "%abbrev ")])
            )
            break
    if lower is not failure.family:
        found.notes.append(f"{code(lower.name)} can occur in {code(failure.family.name)}")
    found.notes.append("a constant whose type is written with the other name would be overlooked")
    found.fallback = "write out what the definition stands for, and delete it"

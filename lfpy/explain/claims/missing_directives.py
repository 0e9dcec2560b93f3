"""Checks that cannot start: a directive is lacking, or a definition is in the way."""

from __future__ import annotations

import re
from typing import Final

from lfpy.explain.tools.source_text import later
from lfpy.explain.tools.wording import called, code, with_lines
from lfpy.kernel.terms import Constant, family_of, is_family
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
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


def call_pattern(family: Constant, names: dict[int, str] | None = None) -> str:
    """`(family _ N _)`, with `names` by position."""
    positions = range(family.implicit, len(telescope_of(family).domains))
    return f"({' '.join([family.name, *((names or {}).get(at, '_') for at in positions)])})"


def lacking(found: Diagnostic, failure: failures.Lacking, facts: Facts, span: Span) -> None:
    directive = failure.directive
    is_total = directive == "terminates" and span.text.startswith("%total")
    user = called(failure.clause.name)
    found.message = f"{user} relies on {code(failure.family.name)}, which has no "
    found.message += "`%total`" if is_total else f"`%{directive}`"
    found.notes.append(_REASONS.get(directive, "the check needs it"))
    _supply(found, failure.family, "total" if is_total else directive, facts, span)


def no_world(found: Diagnostic, failure: failures.NoWorld, facts: Facts, span: Span) -> None:
    found.message = f"{code(failure.family.name)} has no `%worlds`"
    found.notes.append("which inputs there are depends on the assumptions that may be in scope")
    _supply(found, failure.family, "worlds", facts, span)


def unmoded(found: Diagnostic, failure: failures.Unmoded, facts: Facts, span: Span) -> None:
    found.message = f"{code(failure.family.name)} has no `%mode`"
    found.notes.append("induction is on an input, and the `%mode` says which arguments are inputs")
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
        found.help.append(with_lines(lead, [f"%worlds () {call_pattern(family)}."]))
    elif directive == "mode":
        count = len(telescope_of(family).domains) - family.implicit
        signs = [f"{'-' if 0 < at == count - 1 else '+'}X{at + 1}" for at in range(count)]
        lead = "declare it first, with `+` for an input and `-` for an output, for example:"
        found.help.append(with_lines(lead, [" ".join(["%mode", family.name, *signs]) + "."]))
    else:
        found.help.append(f"give {code(family.name)} a `%{directive}` first")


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
    found.help.append("make the definition an `%abbrev`, or write out what it stands for")


def aliased(found: Diagnostic, failure: failures.Aliased, facts: Facts, span: Span) -> None:
    lower = failure.lower
    found.message = f"the cases of {code(lower.name)} cannot be listed: a definition renames it"
    for constant in facts.development.scope.names.entries.values():
        if not isinstance(constant, Constant) or constant not in facts.development.origins:
            continue
        body = None if constant.abbreviation else constant.definition
        if body is not None and is_family(constant) and family_of(body) is lower:
            found.related.append((facts.development.origins[constant].span, "this definition"))
            break
    if lower is not failure.family:
        found.notes.append(f"{code(lower.name)} can occur in {code(failure.family.name)}")
    found.notes.append("a constant whose type is written with the other name would be overlooked")
    found.help.append("make the definition an `%abbrev`")

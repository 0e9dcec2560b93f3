"""Changes to a frozen family."""

from __future__ import annotations

from lfpy.elaborate.failures import Frozen
from lfpy.explain.tools.wording import called, code, directive_at
from lfpy.kernel.terms import family_of
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.facts import Facts


def frozen(found: Diagnostic, failure: Frozen, facts: Facts, span: Span) -> None:
    family, subordination = family_of(failure.family.atom), facts.development.subordination
    name, cure = code(failure.family.name), "move this declaration above that directive"
    if failure.clause is not None:
        found.message = f"{name} is frozen, so {called(failure.clause.name)} cannot be added to it"
    elif failure.lower is not None:
        lower = failure.lower.name
        found.message = f"{name} is frozen, so {code(lower)} cannot start to occur in it"
        cure += f", or write {code(f'%subord ({lower} {family.name}).')} there"
    else:
        found.message = f"{name} is frozen, so it cannot be given a new `%{failure.directive}`"
    freeze = facts.development.freezing.frozen_by.get(family)
    if freeze is None:
        return
    keyword = directive_at(freeze.span)
    found.related.append((freeze.span, f"this {keyword} froze it"))
    above = [upper for upper in freeze.named if subordination.within(family, upper)]
    if above and family not in above:
        upper = code(above[0].name)
        found.notes.append(f"freezing {upper} freezes all that can occur in it, and {name} can")
    if keyword != "`%freeze`":
        found.notes.append(f"what a {keyword} has checked must stay true of every later clause")
    if failure.directive == "worlds" and family in freeze.named and keyword == "`%worlds`":
        cure = "a family has one `%worlds`: list all its blocks there, as in `(a | b)`"
    found.help.append(cure)

"""Failures of a `%unique`. They lie at the directive, with the clauses as related places."""

from __future__ import annotations

from lfpy.explain.modes.missing_values import narrow
from lfpy.explain.tools.hint_budget import allowance, trial
from lfpy.explain.tools.sketch import Sketch
from lfpy.explain.tools.wording import called, code
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Term
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import Telescope
from lfpy.unify.generalisation import Generalisation
from lfpy.unify.solver import unify
from totality.clauses import unknown_values
from totality.facts import Facts
from totality.failures import NotGround, Overlap


def overlap(found: Diagnostic, failure: Overlap, facts: Facts, span: Span) -> None:
    first, second, mode = failure.first, failure.second, failure.mode
    both = " and ".join(called(c.name, c.span(facts.development, -1)) for c in (first, second))
    if first is second:
        both = "two assumptions" + ("" if first.name == "-" else f" {code(first.name)}")
    elif first.name == second.name:
        both = "two clauses"
    found.message = f"{code(mode.family.name)} is not unique: {both} apply to the same input"
    for clause in [first] if first is second else [first, second]:
        place = clause.span(facts.development, len(clause.telescope.domains))
        if place is not None:
            found.related.append((place, "and so does this" if found.related else "this applies"))
    found.help.append("make the heads exclude each other, or prove uniqueness as a theorem")
    if first.block is None and second.block is None:
        _common_input(found, failure, facts)


def _common_input(found: Diagnostic, failure: Overlap, facts: Facts) -> None:
    budget, scope = allowance(facts), facts.development.scope
    store = trial(facts, budget).store
    heads: list[Term] = [
        instantiate(clause.telescope.target, unknown_values(store, clause.telescope))
        for clause in (failure.first, failure.second)
    ]
    left, right = heads
    assert isinstance(left, App)
    assert isinstance(right, App)
    if all(unify(store, left.args[at], right.args[at]) for at in failure.mode.inputs):
        closure = Generalisation(store, [left], scope)
        if closure.cyclic is None:
            sketch = Sketch(Telescope(closure.close_type(left)), len(closure.names), scope, budget)
            found.notes.append(f"both heads match {code(sketch.head(failure.mode))}")


def ambiguous(found: Diagnostic, failure: NotGround, facts: Facts, span: Span) -> None:
    name, _ = narrow(found, failure, facts)
    lack = "may have several values" if failure.why == "ambiguous" else "has no value"
    found.message = f"in {called(failure.clause.name)}, {name} {lack}"
    found.notes.append(
        "an output is unique only if it is built from inputs, and from the `-1` outputs of"
        " premises whose own inputs are unique"
    )

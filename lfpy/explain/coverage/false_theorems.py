"""Cases that are missing because the theorem is false."""

from __future__ import annotations

from contextlib import suppress
from math import inf
from typing import Final

from lfpy.explain.tools.wording import code, show, with_lines
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Term, family_of
from lfpy.search.refutation.counterexamples import Refutation
from lfpy.search.refutation.trial import FALSE, Trial
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.unknowns import Rigid
from totality.facts import Facts, Mode

STEPS: Final = 100_000
STEPS_PER_INPUT: Final = 2_000
MAX_SIZE: Final = 30


def tell_if_false(found: Diagnostic, mode: Mode, facts: Facts, budget: Budget) -> bool:
    notes = [] if facts.total.get(mode.family) is None else counterexample(mode, facts, budget)
    if notes:
        name = code(mode.family.name)
        found.message += ", and the theorem is false"
        found.notes += notes
        found.help.append(f"no clause can mend that: change the statement of {name}")
    return bool(notes)


def counterexample(mode: Mode, facts: Facts, budget: Budget) -> list[str]:
    """Look briefly for an input that has no output at all, whatever the clauses, and tell of it."""
    family, development = mode.family, facts.development
    indices = [family_of(domain) for domain in telescope_of(family).domains]
    within = development.subordination.within
    if not mode.outputs:
        return []
    if any(within(lost, index) for lost in facts.incomplete.entries for index in indices):
        return []  # A refused declaration may be the rule that is wanted.
    refutation = Refutation(development, mode, STEPS_PER_INPUT)
    refutation.allowance = Budget(STEPS, "", development.limits.poll)
    refutation.run(MAX_SIZE, inf)
    with suppress(LimitError):
        budget.spend(refutation.allowance.spent())
    if not refutation.findings or refutation.findings[-1].verdict != FALSE:
        return []
    inputs, outputs = _arguments(refutation.findings[-1], facts)
    notes = [with_lines("for this input", inputs)] if inputs else []
    return [*notes, with_lines("there is no output", outputs)]


def _arguments(trial: Trial, facts: Facts) -> tuple[list[str], list[str]]:
    mode, scope = trial.mode, facts.development.scope
    values: list[Term] = []
    inputs: list[str] = []
    outputs: list[str] = []
    for at, domain in enumerate(telescope_of(mode.family).domains):
        name, type = mode.names[at], instantiate(domain, values)
        values.append(trial.args[at] if at in mode.inputs else Rigid(name, type).closed())
        if at not in mode.inputs:
            outputs.append(f"{name} : {show(type, scope)}")
        elif at >= mode.family.implicit:
            inputs.append(f"{name} = {show(values[-1], scope)} : {show(type, scope)}")
    return inputs, outputs

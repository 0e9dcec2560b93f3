"""A counterexample in full, as lines of text and as JSON."""

from __future__ import annotations

from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Term
from lfpy.search.refutation.trial import FALSE, Trial
from lfpy.syntax.printer import show
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.unknowns import Rigid


def _arguments(trial: Trial, positions: list[int]) -> list[dict[str, object]]:
    """The name, type and value of each. An output that has no value stands as its name."""
    mode, scope = trial.mode, trial.program.development.scope
    values: list[Term] = []
    names: list[str] = []
    rows: list[dict[str, object]] = []
    for position, domain in enumerate(telescope_of(mode.family).domains):
        name = mode.names[position]
        while name in names:
            name += "'"
        names.append(name)
        type = instantiate(domain, values)
        is_known = trial.has_output or position in mode.inputs
        values.append(trial.args[position] if is_known else Rigid(name, type).closed())
        if position in positions:
            value = show(values[-1], scope) if is_known else None
            is_implicit = position < mode.family.implicit
            rows.append(
                {"name": name, "type": show(type, scope), "value": value, "implicit": is_implicit}
            )
    return rows


def _rows(rows: list[dict[str, object]]) -> list[str]:
    lines = []
    for row in rows:
        if row["value"] is None:
            lines.append(f"  {row['name']} : {row['type']}")
        elif not row["implicit"]:
            lines += [f"  {row['name']} = {row['value']}", f"    : {row['type']}"]
    return lines


def describe(trial: Trial) -> list[str]:
    name = trial.mode.family.name
    inputs = _rows(_arguments(trial, trial.mode.inputs))
    outputs = _rows(_arguments(trial, trial.mode.outputs))
    given = [f"For this input of size {trial.size}:", *inputs] if inputs else ["With no input,"]
    if trial.verdict == FALSE:
        return [f"`{name}` is false.", *given, "there is no output", *outputs]
    lines = [f"The proof of `{name}` is incomplete.", *given]
    if not trial.mode.outputs:
        return [*lines, "the clauses fail"]
    if trial.has_output:
        return [*lines, "the clauses find no output, though there is one:", *outputs]
    return [*lines, "the clauses find no output; whether there is one is not known:", *outputs]


def trial_json(trial: Trial) -> dict[str, object]:
    return {
        "kind": trial.verdict,
        "size": trial.size,
        "inputs": _arguments(trial, trial.mode.inputs),
        "outputs": _arguments(trial, trial.mode.outputs),
    }

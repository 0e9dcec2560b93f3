"""`lfpy refute`."""

from __future__ import annotations

import argparse

from lfpy.cli import loading
from lfpy.cli.naming import ArgumentError, complain, declared_family
from lfpy.explain.output.as_text import visible
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Constant, Term, family_of
from lfpy.loader.jobs import KernelJob
from lfpy.loader.state import State
from lfpy.search.refutation.counterexamples import Refutation
from lfpy.search.refutation.trial import FALSE, Trial
from lfpy.syntax.printer import show
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.unknowns import Rigid
from totality.facts import ANY, Mode
from totality.kernel.subordination import has

# A refused directive of these kinds takes no term away, and adds none.
_HARMLESS = (
    *("mode", "worlds", "block", "total", "terminates", "reduces", "covers", "unique"),
    *("name", "freeze", "subord", "query", "querytabled", "assert", "prove", "establish"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument("--family", required=True, metavar="F", help="a family with a %%mode")
    for flag, default, what in [
        ("--max-size", 30, "try no larger input"),
        ("--seconds", 10, "stop looking after this time"),
        ("--steps-per-input", 50_000, "give up on an input after this much search"),
    ]:
        text = f"{what} (default {default:,})"
        parser.add_argument(flag, type=loading.positive, default=default, metavar="N", help=text)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    session, report = loading.load(arguments, arguments.paths)
    diagnostics = report.diagnostics
    try:
        mode = _mode(session.state, arguments.family, session.stopped_at >= 0)
    except ArgumentError as error:
        if arguments.json:
            loading.print_json({"ok": False, "diagnostics": loading.diagnostics_json(diagnostics)})
        else:
            loading.print_diagnostics(diagnostics)
        complain(str(error))
        return 2
    refutation = Refutation(session.state.development, mode, arguments.steps_per_input)
    if not arguments.json:
        if not report.ok:
            print("note: the development has errors, which `lfpy check` shows\n")
        refutation.on_finding = lambda trial: _print([*_describe(trial), ""])
    refutation.run(arguments.max_size, arguments.seconds)
    if arguments.json:
        data = _as_json(refutation)
        loading.print_json(data | {"diagnostics": loading.diagnostics_json(diagnostics)})
    else:
        _print(_summary(refutation, arguments))
    return 1 if refutation.findings else 0


def _print(lines: list[str]) -> None:
    print("\n".join(map(visible, lines)), flush=True)


def _mode(state: State, name: str, is_cut_short: bool) -> Mode:
    if is_cut_short:
        raise ArgumentError("the development was not read to its end; mend the errors above first")
    family = declared_family(state, name)
    if not _has_all_rules(state, family):
        raise ArgumentError(
            f"a refused declaration may be a rule that `{name}` speaks of, so nothing that a"
            " search found could be trusted; mend the errors above first"
        )
    mode = state.facts.modes.get(family)
    if mode is None:
        raise ArgumentError(f"`{name}` has no `%mode` to say which arguments are inputs")
    if ANY in mode.signs:
        raise ArgumentError(f"`{name}` has an argument of mode `*`, so it states no theorem")
    return mode


def _has_all_rules(state: State, family: Constant) -> bool:
    """Whether the types of the arguments have just the terms that the author meant them to."""
    relevant = 0
    for domain in telescope_of(family).domains:
        relevant |= state.development.subordination.below(family_of(domain))
    for step in state.steps:
        is_ill_typed = any(isinstance(job, KernelJob) and job.diagnostics for job in step.jobs)
        if is_ill_typed or (step.is_lost and step.keyword not in _HARMLESS):
            if not step.families or any(has(relevant, lost) for lost in step.families):
                return False
        elif any(keyword == "" and has(relevant, lost) for keyword, lost in step.losses):
            return False
    return True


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


def _describe(trial: Trial) -> list[str]:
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


def _summary(refutation: Refutation, arguments: argparse.Namespace) -> list[str]:
    count = f"{refutation.inputs:,} input{'' if refutation.inputs == 1 else 's'}"
    size = refutation.all.complete_size
    so_far = f"Tried {count}" + (f", among them all up to size {size}" if size > 0 else "")
    found = f"Tried {count}, smallest first."
    lane = refutation.current
    if refutation.ending == "found" and lane.head and refutation.findings[-1].size > size + 1:
        argument = refutation.mode.names[lane.position]
        found = f"{so_far}, and all smaller ones where {argument} starts with `{lane.head.name}`."
    lines = [
        {
            "found": found,
            "exhausted": f"Tried {count}."
            + ("" if refutation.is_partial else " There are no more."),
            "size": f"Tried {count}, up to size {size}; `--max-size` looks further.",
            "time": f"{so_far}, in {arguments.seconds:,} s; `--seconds` looks further.",
            "limit": f"{so_far}, before they grew too large.",
        }[refutation.ending]
    ]
    if not refutation.findings:
        lines.insert(0, f"No counterexample to `{refutation.mode.family.name}` was found.")
    elif refutation.ending != "found":
        lines.insert(0, "No input was found that makes the theorem itself false.")
    if refutation.undecided:
        lines.append(
            f"Undecided, because a search did not end: {refutation.undecided:,};"
            " `--steps-per-input` gives each more room."
        )
    if refutation.findings and refutation.unsettled:
        lines.append(f"Not known to have an output or to have none: {refutation.unsettled:,}.")
    if refutation.is_partial:
        lines.append(
            "Some inputs were left out: only a few literals of a constraint domain are used."
        )
    return lines


def _as_json(refutation: Refutation) -> dict[str, object]:
    findings = [
        {
            "kind": trial.verdict,
            "size": trial.size,
            "inputs": _arguments(trial, trial.mode.inputs),
            "outputs": _arguments(trial, trial.mode.outputs),
        }
        for trial in refutation.findings
    ]
    return {
        "ok": not findings,
        "verdict": refutation.findings[-1].verdict if findings else "none",
        "counterexamples": findings,
        "inputs": refutation.inputs,
        "undecided": refutation.undecided,
        "complete_size": refutation.all.complete_size,
        "partial": refutation.is_partial,
        "stopped": refutation.ending,
    }

"""`lfpy refute`."""

from __future__ import annotations

import argparse

from lfpy.cli import loading
from lfpy.cli.naming import complain
from lfpy.explain.coverage.counterexample_wording import describe, trial_json
from lfpy.explain.output.as_text import visible
from lfpy.loader.state import State
from lfpy.running.lost_rules import has_all_rules
from lfpy.running.named_families import ArgumentError, declared_family
from lfpy.search.refutation.counterexamples import Refutation
from totality.facts import ANY, Mode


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
        refutation.on_finding = lambda trial: _print([*describe(trial), ""])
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
    if not has_all_rules(state, family, state.steps):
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
    findings = [trial_json(trial) for trial in refutation.findings]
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

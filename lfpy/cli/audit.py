"""`lfpy audit`."""

from __future__ import annotations

import argparse
from dataclasses import dataclass

from lfpy.analysis.assumptions import Assumption, assumptions_of, extensions_of, resting_on
from lfpy.analysis.proof_listing import proof_lines
from lfpy.analysis.theorem_wording import Statement, Variable, statement_of
from lfpy.cli import loading
from lfpy.cli.naming import complain
from lfpy.explain.output.as_json import place
from lfpy.explain.output.as_text import visible
from lfpy.explain.reading.spelling import nearest
from lfpy.explain.tools.wording import counted
from lfpy.kernel.terms import Constant
from lfpy.loader.state import State
from lfpy.syntax.source import Span
from lfpy.verdicts.report import PROVED, TRUSTED, Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument(
        "--proof", metavar="NAME", help="print the proof that the kernel checked for this theorem"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


@dataclass(frozen=True)
class _Entry:
    name: str
    status: str
    keyword: str
    span: Span
    statement: Statement
    rests_on: list[Assumption]
    extensions: list[Span]  # What it rests on that only the extended mode accepts.


def run(arguments: argparse.Namespace) -> int:
    # What is unsafe must be loaded to be audited; `--unsafe` decides only whether it passes.
    is_unsafe_allowed, arguments.unsafe = arguments.unsafe, True
    session, report = loading.load(arguments, arguments.paths)
    state = session.state
    assumptions = assumptions_of(state)
    is_unsafe = any(found.kind in ("trustme", "assert", "thaw") for found in assumptions)
    ok = report.ok and (is_unsafe_allowed or not is_unsafe)
    if arguments.proof is not None:
        return _show_proof(arguments, state, report, assumptions, ok)
    extensions, below = extensions_of(state), state.development.subordination.below
    entries = [
        _Entry(
            theorem.family.name,
            theorem.status,
            theorem.keyword,
            _span(state, theorem.family, theorem.span),
            statement_of(theorem, state.facts),
            resting_on(state, theorem, assumptions),
            [step.span for step, families in extensions if families & below(theorem.family)],
        )
        for theorem in report.theorems
    ]
    claimed = {theorem.family for theorem in report.theorems if theorem.keyword == "total"}
    unchecked = [
        (family.name, _span(state, family, mode.span))
        for family in state.development.signature.constants
        if (mode := state.facts.modes.get(family)) is not None and family not in claimed
    ]
    if arguments.json:
        loading.print_json(
            {
                "ok": ok,
                "theorems": [_entry_json(entry) for entry in entries],
                "assumptions": [_assumption_json(found) for found in assumptions],
                "extended": [place(step.span) for step, _ in extensions],
                "not_total": [{"name": name, **place(span)} for name, span in unchecked],
                "diagnostics": loading.diagnostics_json(report.diagnostics),
            }
        )
        return 0 if ok else 1
    loading.print_diagnostics(report.diagnostics)
    sections = [_entry_lines(entry) for entry in entries]
    if unchecked:
        lines = [f"  {name}  ({_where(span)})" for name, span in unchecked]
        sections.append(["With a %mode and no %total, so not shown to be total:", *lines])
    if assumptions:
        sections.append(["Taken on trust:", *[f"  {_told(found)}" for found in assumptions]])
    if extensions:
        lines = [f"  {_first_line(step.span)}  ({_where(step.span)})" for step, _ in extensions]
        sections.append(["Accepted only in the extended mode, so not by Twelf:", *lines])
    verdict = "ok" if ok else "needs --unsafe"
    if not report.ok:
        verdict = f"rejected with {counted(len(report.errors), 'error')}"
    sections.append([f"{verdict}: {_summary(entries, len(assumptions), len(unchecked))}"])
    print("\n\n".join("\n".join(map(visible, lines)) for lines in sections))
    return 0 if ok else 1


def _show_proof(
    arguments: argparse.Namespace,
    state: State,
    report: Report,
    assumptions: list[Assumption],
    ok: bool,
) -> int:
    name, theorems = arguments.proof, {theorem.family.name: theorem for theorem in report.theorems}
    theorem = theorems.get(name)
    lines = None if theorem is None else proof_lines(state, theorem)
    if arguments.json:
        diagnostics = loading.diagnostics_json(report.diagnostics)
        result = {"ok": ok and lines is not None, "name": name, "proof": lines}
        status = None if theorem is None else theorem.status
        loading.print_json({**result, "status": status, "diagnostics": diagnostics})
    else:
        loading.print_diagnostics(report.diagnostics)
    if theorem is None:
        near = nearest(name, theorems)
        hint = "" if near is None else f"; did you mean `{near}`?"
        complain(f"no family called `{name}` has a `%total` or a `%prove`{hint}")
        return 2
    if not arguments.json:
        head = [f"{name}: {theorem.status}  ({_where(_span(state, theorem.family, theorem.span))})"]
        head += [f"  rests on {_told(found)}" for found in resting_on(state, theorem, assumptions)]
        body = lines or ["The kernel has checked no proof of it."]
        print("\n".join(map(visible, [*head, "", *body])))
    return 0 if ok and lines is not None else 1


def _span(state: State, family: Constant, otherwise: Span) -> Span:
    origin = state.development.origins.get(family)
    return otherwise if origin is None else origin.span


def _where(span: Span) -> str:
    return f"{span.source.path}:{span.source.position(span.start)[0]}"


def _first_line(span: Span) -> str:
    return span.text.partition("\n")[0]


def _told(found: Assumption) -> str:
    remark = "" if found.is_needed else "; it passes without %trustme"
    if found.kind == "twelf-compat":
        remark = "; only Twelf's rules accept it"
    return f"{found.text}  ({_where(found.span)}{remark})"


def _entry_lines(entry: _Entry) -> list[str]:
    lines = entry.statement.lines() + [f"{'rests on':<15}{_told(a)}" for a in entry.rests_on]
    if entry.extensions:
        lines.append(
            f"{'needs':<15}the extended mode  ({', '.join(map(_where, entry.extensions))})"
        )
    status = entry.status + ("" if entry.keyword == "total" else f", by %{entry.keyword}")
    return [f"{entry.name}: {status}  ({_where(entry.span)})", *[f"  {x}" for x in lines]]


def _summary(entries: list[_Entry], assumptions: int, unchecked: int) -> str:
    statuses = [entry.status for entry in entries]
    proved, trusted = statuses.count(PROVED), statuses.count(TRUSTED)
    parts = [f"{counted(proved, 'theorem')} proved"]
    for number, what in [
        (trusted, "taken on trust"),
        (len(entries) - proved - trusted, "not proved"),
    ]:
        parts += [f"{number:,} {what}"] if number else []
    parts += [counted(assumptions, "assumption"), f"{unchecked:,} with a %mode and no %total"]
    return ", ".join(parts)


def _entry_json(entry: _Entry) -> dict[str, object]:
    return {
        "name": entry.name,
        "status": entry.status,
        "directive": entry.keyword,
        **place(entry.span),
        "for_all": _variables_json(entry.statement.inputs),
        "exists": _variables_json(entry.statement.outputs),
        "such_that": entry.statement.conclusion or "true",
        "blocks": entry.statement.blocks,
        "extended": bool(entry.extensions),
        "rests_on": [_assumption_json(found) for found in entry.rests_on],
    }


def _variables_json(variables: list[Variable]) -> list[dict[str, object]]:
    return [{"name": v.name, "type": v.type, "implicit": v.is_implicit} for v in variables]


def _assumption_json(found: Assumption) -> dict[str, object]:
    return {"kind": found.kind, "text": found.text, "needed": found.is_needed, **place(found.span)}

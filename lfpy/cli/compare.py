"""`lfpy compare`."""

from __future__ import annotations

import argparse
import gc
import signal
import sys
import time
from dataclasses import dataclass

from lfpy.analysis import twelf_process
from lfpy.analysis.agreement import Agreement, compare_declarations, is_same_place
from lfpy.cli import loading
from lfpy.explain.output.as_json import as_json, place
from lfpy.explain.output.as_text import visible
from lfpy.explain.tools.wording import counted
from lfpy.loader.files import sources
from lfpy.loader.session import Session
from lfpy.running.stack import run_deep
from lfpy.syntax.diagnostics import Diagnostic, RejectedError
from lfpy.syntax.source import Source
from lfpy.verdicts.assessment import assess

ON_MAIN_THREAD = True  # So that Twelf is stopped when lfpy is.
MAX_SHOWN = 2000

_PARTS = {
    "type": "has another type",
    "definition": "has another definition",
    "declaration": "is not what both declare next, so the rest is not compared",
    "unreadable": "cannot be compared",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument(
        "--twelf",
        metavar="PROGRAM",
        help="Twelf's server (default: $TWELF_SERVER, or twelf-server on the PATH)",
    )
    parser.add_argument(
        "--timeout",
        type=loading.positive,
        default=300,
        metavar="SECONDS",
        help="how long Twelf may take for one load (default 300)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


@dataclass(frozen=True)
class _Outcome:
    error: Diagnostic | None  # The first of lfpy.
    seconds: float
    answer: twelf_process.Answer
    is_same_place: bool
    agreement: Agreement

    @property
    def is_same_verdict(self) -> bool:
        return (self.error is None) == (self.answer.refusal is None)

    @property
    def ok(self) -> bool:
        return self.is_same_verdict and self.is_same_place and not self.agreement.differences


def run(arguments: argparse.Namespace) -> int:
    gc.disable()
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    try:
        program = twelf_process.find_program(arguments.twelf)
        texts = list(sources(arguments.paths))
        answer = twelf_process.ask(program, texts, arguments.unsafe, arguments.timeout)
    except twelf_process.TwelfError as problem:
        return _give_up(arguments, str(problem))
    except RejectedError as problem:
        fault = problem.diagnostic
        return _give_up(arguments, f"{_where(place(fault.span))}{fault.message}")
    return run_deep(lambda: _report(arguments, texts, answer))


def _give_up(arguments: argparse.Namespace, message: str) -> int:
    if arguments.json:
        loading.print_json({"ok": False, "problem": message})
    else:
        print(f"lfpy: error: {visible(message)}", file=sys.stderr)
    return 2


def _report(
    arguments: argparse.Namespace, texts: list[Source], answer: twelf_process.Answer
) -> int:
    started = time.perf_counter()
    session = Session(loading.options_from(arguments))
    session.load_all(texts)
    session.run_jobs()
    error = next(iter(assess(session.state).errors), None)
    seconds = time.perf_counter() - started
    state, refusal = session.state, answer.refusal
    same_place = error is None or refusal is None or is_same_place(state, error, refusal)
    agreement = compare_declarations(state, answer.echo, error is None and refusal is None)
    outcome = _Outcome(error, seconds, answer, same_place, agreement)
    if arguments.json:
        loading.print_json(_as_json(outcome))
    else:
        print("\n".join(visible(line) for line in _as_lines(outcome)))
    return 0 if outcome.ok else 1


def _as_json(outcome: _Outcome) -> dict[str, object]:
    error, refusal, agreement = outcome.error, outcome.answer.refusal, outcome.agreement
    return {
        "ok": outcome.ok,
        "problem": None,
        "lfpy": {
            "accepted": error is None,
            "seconds": round(outcome.seconds, 3),
            "error": error and as_json(error),
        },
        "twelf": {
            "accepted": refusal is None,
            "seconds": round(outcome.answer.seconds, 3),
            "error": refusal and _refusal_json(refusal),
        },
        "compared": agreement.compared,
        "reordered": agreement.reordered,
        "unfolded": agreement.unfolded,
        "differences": [
            {"name": d.name, "part": d.part, **place(d.span), "lfpy": d.ours, "twelf": d.theirs}
            for d in agreement.differences
        ],
    }


def _refusal_json(refusal: twelf_process.Refusal) -> dict[str, object]:
    file = "" if refusal.source is None else refusal.source.path
    return {
        "file": file,
        "line": refusal.line,
        "column": refusal.column,
        "message": refusal.message,
    }


def _as_lines(outcome: _Outcome) -> list[str]:
    error, refusal = outcome.error, outcome.answer.refusal
    lines = [_verdict("lfpy: ", error is None, outcome.seconds)]
    if error is not None:
        lines.append(f"  {_where(place(error.span))}error[{error.kind}]: {error.message}")
        lines += [f"    {note}" for note in error.notes if note.startswith("Twelf")]
    lines.append(_verdict("Twelf:", refusal is None, outcome.answer.seconds))
    if refusal is not None:
        first, *others = refusal.message[:MAX_SHOWN].split("\n")
        lines += [f"  {_where(_refusal_json(refusal))}{first}", *[f"    {line}" for line in others]]
    for found in outcome.agreement.differences:
        lines.append(f"{_where(place(found.span))}`{found.name}` {_PARTS[found.part]}")
        lines += [f"  lfpy:  {_cut(found.ours)}", f"  Twelf: {_cut(found.theirs)}"]
    return [*lines, _summary(outcome)]


def _verdict(who: str, is_accepted: bool, seconds: float) -> str:
    return f"{who} {'accepted' if is_accepted else 'rejected'}, {seconds:.2f} s"


def _where(at: dict[str, object]) -> str:
    return f"{at['file']}:{at['line']}:{at['column']}: " if at["file"] else ""


def _cut(text: str | None) -> str:
    return "nothing" if text is None else text[:MAX_SHOWN] + "..." * (len(text) > MAX_SHOWN)


def _summary(outcome: _Outcome) -> str:
    agreement = outcome.agreement
    parts = ["the same verdict" if outcome.is_same_verdict else "different verdicts"]
    if not outcome.is_same_place:
        parts.append("first errors in different declarations")
    parts.append(f"{counted(agreement.compared, 'declaration')} compared")
    parts.append(counted(len(agreement.differences), "difference"))
    if agreement.unfolded:
        parts.append(f"{agreement.unfolded:,} equal only with definitions unfolded")
    return f"{'agree' if outcome.ok else 'disagree'}: {', '.join(parts)}"

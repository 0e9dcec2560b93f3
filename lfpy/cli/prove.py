"""`lfpy prove`."""

from __future__ import annotations

import argparse
import gc
import sys
import threading

from lfpy.cli import loading
from lfpy.cli.naming import complain
from lfpy.cli.progress import ProgressBar
from lfpy.explain.output.as_text import visible
from lfpy.explain.tools.wording import code, counted, listing
from lfpy.kernel.budget import CancelledError
from lfpy.loader.session import Session
from lfpy.running.completing import outcomes
from lfpy.running.completing.all_theorems import Proving
from lfpy.running.completing.outcomes import DEFAULT_SECONDS, Outcome
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check

ON_MAIN_THREAD = True  # So that after Ctrl-C it can still print what it has found.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument(
        "--family", metavar="F", help="only this theorem (default: each that lacks clauses)"
    )
    parser.add_argument(
        "--seconds",
        type=loading.positive,
        default=DEFAULT_SECONDS,
        metavar="N",
        help=f"give up on a theorem after this time (default {DEFAULT_SECONDS})",
    )
    parser.add_argument(
        "--write", action="store_true", help="insert the clauses, if everything then checks"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    gc.disable()
    interrupted = threading.Event()

    def poll() -> None:
        if interrupted.is_set():
            raise CancelledError

    options = loading.options_from(arguments)
    options.limits.poll = poll
    check = Check(Session(options), arguments.paths, loading.plan_from(arguments))
    proving = Proving(check, arguments.family, arguments.seconds)
    return run_deep(Run(proving, arguments).run, interrupted.set)


class Run:
    """Shows a `Proving` as it goes. Of `arguments` it reads `json`, `write` and `seconds`."""

    def __init__(self, proving: Proving, arguments: argparse.Namespace) -> None:
        self.proving = proving
        self.arguments = arguments
        self.bar: ProgressBar | None = None
        proving.on_outcome = self._show_outcome
        if sys.stderr is not None and sys.stderr.isatty():
            self.bar = ProgressBar(sys.stderr)
            proving.original.check.plan.advance = self.bar.advance
            proving.watch.show = self._show_progress

    def search(self) -> None:
        try:
            self.proving.run(self.arguments.write)
        finally:
            self._clear()

    def run(self) -> int:
        proving = self.proving
        self.search()
        if self.arguments.json:
            loading.print_json(_as_json(proving))
        else:
            loading.print_diagnostics(proving.diagnostics)
        if proving.problem:
            complain(proving.problem)
        elif not self.arguments.json:
            loading.print_lines(_summary(proving, self.arguments.write))
        # After Ctrl-C, the process ends without flushing.
        print(end="", flush=True)
        return 0 if proving.ok else 2 if proving.problem else 1

    def _show_progress(self) -> None:
        bar, watch = self.bar, self.proving.watch
        if bar is not None:
            bar.label = visible(watch.subject)
            if watch.subject:
                closed, cases = watch.cases() if watch.cases else (0, 0)
                bar.fraction = min(closed / max(cases, 1), 1)
                bar.label = f"{closed:,} of {counted(cases, 'case')}: " * (cases > 0) + bar.label
            bar.draw()

    def _clear(self) -> None:
        if self.bar is not None:
            self.bar.clear()

    def _show_outcome(self, outcome: Outcome) -> None:
        if not self.arguments.json:
            self._clear()
            print("\n".join(_lines(outcome, self.arguments.seconds)), end="\n\n", flush=True)
        # Else a run over many theorems would keep the cycles of every search and every draft.
        if self.proving.family is None:
            gc.collect()


def _lines(outcome: Outcome, seconds: int) -> list[str]:
    """All but the clauses is comment, so that the whole can be pasted into a file."""
    name, clauses = listing(map(code, outcome.families)), counted(len(outcome.clauses), "clause")
    is_whole = outcome.status in (outcomes.PROVED, outcomes.UNPROVED)
    lemmas = listing(map(code, outcome.rests_on)) or "a declaration with an error"
    verdict = {
        outcomes.PROVED: "proved",
        outcomes.UNPROVED: f"complete, but not proved, since it rests on {lemmas}",
        outcomes.FALSE: "no clauses can complete this",
        outcomes.BLOCKED: "not tried, since another error must be mended first",
        outcomes.TIMEOUT: f"no proof was found in {seconds:,} s; `--seconds` looks further",
        outcomes.EXHAUSTED: "no proof was found; it may need a lemma, or another induction order",
        outcomes.INTERRUPTED: "interrupted",
    }[outcome.status]
    lines = _comment([f"{name}: {verdict}.", *outcome.counterexample])
    lines += _comment([f"Note: {note}." for note in outcome.notes])
    if outcome.clauses:
        which = clauses if is_whole else f"{clauses} so far, not checked,"
        lines += _comment([f"{which} for line {outcome.line} of {outcome.file}:"])
        # The clauses are as they would be written, so nothing in them is escaped.
        lines += outcome.clauses
    if outcome.goals:
        lines += _comment([f"{counted(len(outcome.goals), 'goal')} left:"])
        for goal in outcome.goals:
            lines += _comment(["", *(f"  {line}" for line in goal.split("\n"))])
    return lines


def _comment(lines: list[str]) -> list[str]:
    return [f"% {visible(line)}" if line else "%%" for line in lines]


def _summary(proving: Proving, write: bool) -> list[str]:
    tried, family = len(proving.outcomes), proving.family
    proved = sum(outcome.status == outcomes.PROVED for outcome in proving.outcomes)
    nothing = "no theorem lacks a case" if family is None else f"{code(family)} lacks no case"
    if proving.ok and not tried:
        return [f"ok: {nothing}"]
    if proving.ok:
        written = f"wrote {', '.join(proving.written)}"
        saved = written if write else "`--write` inserts the clauses"
        return [f"ok: {counted(proved, 'theorem')} proved; {saved}"]
    parts = [f"{proved:,} of {counted(tried, 'theorem')} proved"] if tried else []
    errors = sum(found.severity == "error" for found in proving.diagnostics)
    if proving.untried:
        parts.append(f"cases are still missing in {listing(map(code, proving.untried))}")
    if errors and not proving.draft.report.ok:
        parts.append(f"the development has {counted(errors, 'error')} that no new clause mends")
    if write:
        is_faulty = not (proving.is_interrupted or proving.draft.report.ok)
        parts.append("nothing was written" + ", since not everything checks" * is_faulty)
    verdict = "interrupted" if proving.is_interrupted else "failed"
    lines = [f"{verdict}: {'; '.join(parts)}" if parts else verdict]
    if proving.untried and not proving.is_interrupted:
        lines.append("help: without `--family`, each incomplete theorem is tried")
    return lines


def _as_json(proving: Proving) -> dict[str, object]:
    theorems = [
        {
            "families": outcome.families,
            "status": outcome.status,
            "file": outcome.file,
            "line": outcome.line,
            "clauses": outcome.clauses,
            "goals": outcome.goals,
            "rests_on": outcome.rests_on,
            "counterexample": outcome.counterexample_json,
            "notes": outcome.notes,
        }
        for outcome in proving.outcomes
    ]
    return {
        "ok": proving.ok,
        "theorems": theorems,
        "untried": proving.untried,
        "written": proving.written,
        "interrupted": proving.is_interrupted,
        "problem": proving.problem or None,
        "diagnostics": loading.diagnostics_json(proving.diagnostics),
    }

"""`lfpy check`."""

from __future__ import annotations

import argparse
import os
import sys
import time

from lfpy.cli import loading
from lfpy.loader.files import CONFIGURATION
from lfpy.loader.session import Session
from lfpy.loader.state import State
from lfpy.running.whole_check import Check
from lfpy.verdicts.report import Counts, Report, counts_of

# The process is about to end, and freeing a large signature would take a tenth of a quick check.
_UNFREED: list[Check] = []


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser, True)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="show each reconstructed declaration"
    )
    parser.add_argument(
        "--timings", action="store_true", help="list the phases and the slowest theorems"
    )
    parser.add_argument("--watch", action="store_true", help="check again whenever a file changes")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    started = time.perf_counter()
    if not arguments.paths and not os.path.isfile(CONFIGURATION):
        arguments.usage_error(f"give a PATH, since this folder has no {CONFIGURATION}")
    arguments.paths = arguments.paths or [CONFIGURATION]
    if arguments.watch:
        _watch(arguments)
    session = Session(loading.options_from(arguments))
    check = Check(session, arguments.paths, loading.plan_from(arguments))
    _UNFREED.append(check)
    counts = None if arguments.verbose or arguments.timings else check.remembered()
    report = Report() if counts is not None else loading.run_check(check)
    counts = counts or counts_of(report)
    seconds = time.perf_counter() - started
    _show(arguments, session.state, report, counts, seconds, check)
    return 0 if report.ok else 1


def _watch(arguments: argparse.Namespace) -> None:
    if arguments.timings:
        arguments.usage_error("--timings cannot be used with --watch")
    for path in arguments.paths:
        if loading.is_stream(path):
            arguments.usage_error(f"--watch needs files, and `{path}` can be read only once")
    from lfpy.cli.watching import watch

    def show(state: State, report: Report, seconds: float) -> None:
        if not arguments.json:
            print(time.strftime("-- %H:%M:%S, watching for changes; Ctrl-C stops"))
        _show(arguments, state, report, counts_of(report), seconds)
        sys.stdout.flush()

    watch(arguments.paths, loading.options_from(arguments), show)


def _show(
    arguments: argparse.Namespace,
    state: State,
    report: Report,
    counts: Counts,
    seconds: float,
    check: Check | None = None,
) -> None:
    lines: list[str] = []
    extra: dict[str, object] = {}
    if arguments.verbose:
        from lfpy.cli.verbose import listing

        extra["listing"] = lines = listing(state)
    if arguments.timings and check is not None:
        from lfpy.cli.timings import Timings

        timings = Timings(check)
        extra["timings"], lines = timings.as_json(), lines + timings.lines()
    if arguments.json:
        diagnostics = loading.diagnostics_json(report.diagnostics)
        loading.print_json(
            {"ok": report.ok, "diagnostics": diagnostics, **counts._asdict(), **extra}
        )
    else:
        loading.print_lines(lines)
        loading.print_diagnostics(report.diagnostics)
        print(summary(counts, len(report.errors), seconds))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def summary(counts: Counts, errors: int, seconds: float) -> str:
    parts = [count(counts.declarations, "declaration"), f"{count(counts.proved, 'theorem')} proved"]
    if counts.trusted:
        parts.append(f"{counts.trusted:,} taken on trust")
    if counts.unproved:
        parts.append(f"{counts.unproved:,} not proved")
    verdict = f"rejected with {count(errors, 'error')}" if errors else "ok"
    return f"{verdict}: {', '.join(parts)}, {seconds:.2f} s"

"""`lfpy check`."""

from __future__ import annotations

import argparse
import time

from lfpy.cli import loading
from lfpy.loader.checking import check_paths
from lfpy.loader.report import PROVED, TRUSTED, Report
from lfpy.loader.session import Session


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="show each reconstructed declaration"
    )
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    started = time.perf_counter()
    session = Session(loading.options_from(arguments))
    report = check_paths(session, arguments.paths)
    seconds = time.perf_counter() - started
    if arguments.json:
        diagnostics = loading.diagnostics_json(report.diagnostics)
        loading.print_json({"ok": report.ok, "diagnostics": diagnostics})
    else:
        loading.print_diagnostics(report.diagnostics)
        print(summary(report, seconds))
    return 0 if report.ok else 1


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def summary(report: Report, seconds: float) -> str:
    statuses = [theorem.status for theorem in report.theorems]
    proved, trusted = statuses.count(PROVED), statuses.count(TRUSTED)
    parts = [count(report.declarations, "declaration"), f"{count(proved, 'theorem')} proved"]
    if trusted:
        parts.append(f"{trusted:,} taken on trust")
    if len(statuses) > proved + trusted:
        parts.append(f"{len(statuses) - proved - trusted:,} not proved")
    verdict = "ok" if report.ok else f"rejected with {count(len(report.errors), 'error')}"
    return f"{verdict}: {', '.join(parts)}, {seconds:.2f} s"

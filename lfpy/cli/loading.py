"""The arguments and the steps that all commands which load a development share."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from typing import Any, TextIO

from lfpy.cache.storage import cache_folder
from lfpy.cli.consoles import shows_colour
from lfpy.development.limits import Limits
from lfpy.loader.session import Session
from lfpy.loader.state import Options
from lfpy.running.whole_check import Check, Plan
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.verdicts.report import Report

MAX_JOBS = 64


def positive(text: str) -> int:
    digits = text.replace("_", "").replace(",", "")
    if not (digits.isascii() and digits.isdigit() and 0 < len(digits) < 19 and int(digits)):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, found {text!r}")
    return int(digits)


class Paths(argparse.Action):
    """Expands `*` and `?` on Windows, whose shells leave that to each program."""

    def __call__(self, parser: object, namespace: object, paths: Any, flag: object = None) -> None:
        if sys.platform == "win32":
            paths = [match for path in paths for match in _matches(path) or [path]]
        setattr(namespace, self.dest, paths)


def _matches(path: str) -> list[str]:
    from glob import glob

    # Unlike `*` and `?`, a bracket can be part of a name.
    return sorted(glob(path.replace("[", "[[]"))) if "*" in path or "?" in path else []


def add_paths(parser: argparse.ArgumentParser, may_be_empty: bool = False) -> None:
    parser.add_argument(
        "paths",
        nargs="*" if may_be_empty else "+",
        action=Paths,
        metavar="PATH",
        help="a source file, a .cfg, a folder with a sources.cfg, or - for standard input",
    )


def is_stream(path: str) -> bool:
    """Whether `path` is standard input, a pipe or a device, which cannot be read a second time."""
    return path == "-" or (
        os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    )


def add_load_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("loading")
    group.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    group.add_argument(
        "--twelf-compat", action="store_true", help="only warn where Twelf accepts unsoundly"
    )
    group.add_argument(
        "--extended", action="store_true", help="accept true proofs that Twelf's rules refuse"
    )
    limits = Limits()
    for flag, default, what in [
        ("--max-steps", limits.steps, "steps of unification and checking for one declaration"),
        ("--max-goals", limits.goals, "goals in one coverage check"),
        ("--max-search-steps", limits.search_steps, "steps of one search"),
    ]:
        text = f"{what} (default {default:,})"
        group.add_argument(flag, type=positive, default=default, metavar="N", help=text)
    group.add_argument(
        "-j", "--jobs", type=positive, metavar="N", help="processes to use (default: all cores)"
    )
    group.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def options_from(arguments: argparse.Namespace) -> Options:
    options = Options(arguments.unsafe, arguments.twelf_compat)
    options.extended = arguments.extended
    options.limits.steps = arguments.max_steps
    options.limits.goals = arguments.max_goals
    options.limits.search_steps = arguments.max_search_steps
    return options


def plan_from(arguments: argparse.Namespace) -> Plan:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    jobs = min(arguments.jobs or cores or 1, MAX_JOBS)
    return Plan(jobs, "" if arguments.no_cache else cache_folder())


def run_check(check: Check) -> Report:
    """Run `check`, with a progress bar if it takes long and someone is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        return check.run()
    from lfpy.cli.progress import ProgressBar

    limits = check.session.state.options.limits
    bar, poll = ProgressBar(sys.stderr), limits.poll
    check.plan.advance, limits.poll = bar.advance, bar.draw
    try:
        return check.run()
    finally:
        limits.poll = poll
        bar.clear()


def load(arguments: argparse.Namespace, paths: Sequence[str]) -> tuple[Session, Report]:
    """Load and verify `paths`. Nothing is left on the screen."""
    session = Session(options_from(arguments))
    return session, run_check(Check(session, paths, plan_from(arguments)))


def wants_colour(stream: TextIO) -> bool:
    is_wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return is_wanted and shows_colour(stream)


def print_diagnostics(diagnostics: list[Diagnostic]) -> None:
    if diagnostics:
        from lfpy.explain.output.as_text import render

        sys.stdout.flush()
        for diagnostic in diagnostics:
            print(render(diagnostic, wants_colour(sys.stderr)), end="\n\n", file=sys.stderr)


def diagnostics_json(diagnostics: list[Diagnostic]) -> list[dict[str, object]]:
    from lfpy.explain.output.as_json import as_json

    return [as_json(diagnostic) for diagnostic in diagnostics]


def print_json(value: object) -> None:
    import json

    print(json.dumps(value))


def print_lines(lines: list[str]) -> None:
    """Lines that may hold users' text, with control characters escaped."""
    if lines:
        from lfpy.explain.output.as_text import visible

        print("\n".join(map(visible, lines)))

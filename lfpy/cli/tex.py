"""`lfpy tex`."""

from __future__ import annotations

import argparse
import os
import sys

from lfpy.cli import loading
from lfpy.cli.naming import complain
from lfpy.explain.output.as_text import visible
from lfpy.kernel.terms import Constant
from lfpy.loader.state import State
from lfpy.render.tex.document import Document
from lfpy.running.named_families import ArgumentError, declared_family
from lfpy.verdicts.report import Report

_PARTS = {"macros": Document.preamble, "body": Document.body}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument(
        "--family", action="append", default=[], metavar="F", help="only this; may be repeated"
    )
    parser.add_argument("--proofs", action="store_true", help="also the clauses of each theorem")
    parser.add_argument("--only", choices=list(_PARTS), help="a part to \\input in a paper")
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "":
        arguments.usage_error("the name of the file is empty")
    session, report = loading.load(arguments, arguments.paths)
    loading.print_diagnostics(report.diagnostics)
    if any(error.kind == "io" for error in report.errors) or not (report.ok or report.declarations):
        complain("nothing was written, since a file could not be read")
        return 1
    try:
        chosen = [_family(session.state, report, name) for name in arguments.family]
    except ArgumentError as error:
        complain(str(error))
        return 1
    document = Document(session.state, report, chosen, arguments.proofs)
    for name in document.cut_short():
        print(f"lfpy: warning: a formula of `{visible(name)}` is cut short", file=sys.stderr)
    text = _PARTS.get(arguments.only, Document.whole)(document)
    if arguments.output in (None, "-"):
        sys.stdout.write(text)
    elif fault := _write(arguments.output, text, session.state, arguments.paths):
        complain(f"cannot write `{arguments.output}`: {fault}")
        return 1
    return 0 if report.ok else 1


def _write(path: str, text: str, state: State, given: list[str]) -> str:
    """Why it could not be done, or else empty."""
    inputs = {*given, *(step.span.source.path for step in state.steps)}
    try:
        if os.path.isfile(path) and any(
            os.path.isfile(read) and os.path.samefile(read, path) for read in inputs
        ):
            return "it is one of the inputs"
        with open(path, "w", encoding="ascii") as file:
            file.write(text)
    except OSError as error:
        return (error.strerror or str(error)).lower()
    return ""


def _family(state: State, report: Report, name: str) -> Constant:
    """A `%theorem` has no family in the scope."""
    for theorem in reversed(report.theorems):
        if theorem.family.name == name and theorem.family.place < 0:
            return theorem.family
    return declared_family(state, name)

"""Chooses the subcommand, and sees that it ends with a status and never with a traceback."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Callable
from typing import NoReturn

import lfpy
from lfpy.cli import consoles
from lfpy.running.stack import run_deep

COMMANDS = {
    "check": "check a development and its theorems",
    "query": "run a goal against a development",
    "repl": "run goals and declarations interactively",
    "prove": "write the clauses that a theorem lacks",
    "fmt": "lay out source files in one plain way",
    "refute": "look for a counterexample to a theorem",
    "audit": "state each theorem in words, with what it rests on",
    "diff": "compare two developments by meaning",
    "compare": "compare lfpy with Twelf on the same files",
    "graph": "draw theorems, subordination, coverage or a derivation",
    "doc": "write a development as a web site",
    "tex": "write rules and theorems as LaTeX",
    "playground": "write or serve a site that runs lfpy in the browser",
    "lsp": "serve an editor over the Language Server Protocol",
}
_TAKE_NAMES = ("--family", "--focus", "--proof")


def version() -> str:
    from lfpy.kernel import terms

    build = "interpreted" if terms.__file__.endswith(".py") else "compiled"
    return f"lfpy {lfpy.__version__} ({build})"


def run(arguments: list[str]) -> int:
    """Only the chosen command's module is imported, to keep start-up short."""
    if not arguments or arguments[0] not in COMMANDS:
        _overview().parse_args(arguments[:1])
        return 2
    name = arguments[0]
    command = __import__(f"lfpy.cli.{name}", fromlist=["run"])
    summary = COMMANDS[name][0].upper() + COMMANDS[name][1:] + "."
    parser = argparse.ArgumentParser(
        f"lfpy {name}", description=summary, formatter_class=_formatter
    )
    command.add_arguments(parser)
    options = parser.parse_intermixed_args(_with_values_joined(arguments[1:]))
    options.usage_error = parser.error
    # A command that needs the main thread, for signals or an event loop, calls `run_deep` itself.
    if getattr(command, "ON_MAIN_THREAD", False):
        return int(command.run(options))
    gc.disable()
    return int(run_deep(lambda: command.run(options)))


def _with_values_joined(arguments: list[str]) -> list[str]:
    """A Twelf name may start with `-`, as `-->` does, and argparse would take it for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in _TAKE_NAMES and word.startswith("-") and "--" not in joined:
            is_option = word.startswith("--") and word[2:].replace("-", "").isalpha()
            if not is_option:
                word = f"{joined.pop()}={word}"
        joined.append(word)
    return joined


def _formatter(prog: str) -> argparse.HelpFormatter:
    """Left to find the width itself, argparse imports shutil, a twentieth of a small check."""
    return argparse.HelpFormatter(prog, width=80)


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lfpy", description=lfpy.__doc__)
    parser.add_argument("--version", action="version", version=version())
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def run_program(program: Callable[[list[str]], int]) -> NoReturn:
    consoles.prepare_output()
    try:
        try:
            status = program(sys.argv[1:])
        except SystemExit as request:
            status = request.code if isinstance(request.code, int) else 1
        for stream in (sys.stdout, sys.stderr):
            if stream is not None:
                stream.flush()
    except KeyboardInterrupt:
        status = 130
    except (MemoryError, OSError) as problem:
        is_unread = consoles.is_closed_pipe(problem)
        status = 141 if is_unread else _complain(f"error: {str(problem) or 'out of memory'}")
    except Exception as problem:
        status = _complain(f"error[internal]: {problem!r}; this is a fault of lfpy")
    # Freeing a large signature term by term would take longer than many checks do.
    os._exit(status)


def _complain(message: str) -> int:
    os.write(2, f"lfpy: {message}\n".encode(errors="backslashreplace"))
    return 1


def main() -> NoReturn:
    run_program(run)

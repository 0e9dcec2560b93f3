"""`lfpy repl`."""

from __future__ import annotations

import argparse
import gc
import signal
import sys
from collections.abc import Iterator
from functools import partial

from lfpy.cli import consoles, loading
from lfpy.cli.interactive.shell import Shell
from lfpy.cli.interactive.typed_input import is_whole
from lfpy.running.stack import run_deep

ON_MAIN_THREAD = True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a source file, a .cfg, or a folder with a sources.cfg"
    parser.add_argument("paths", nargs="*", action=loading.Paths, metavar="PATH", help=text)
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if "-" in arguments.paths:
        arguments.usage_error("standard input is where the entries come from, so `-` is no PATH")
    is_interactive = consoles.is_terminal(sys.stdin) and consoles.is_terminal(sys.stdout)
    # Terms may be freed only on the deep stack, so `_enter` does the collecting.
    gc.disable()
    shell = Shell(arguments)
    if is_interactive:
        # A handler that raises nothing lets no second Ctrl-C leave a search running behind.
        signal.signal(signal.SIGINT, lambda *_: setattr(shell, "is_interrupted", True))
    if arguments.paths:
        run_deep(partial(_enter, shell, ":reload"))
    if is_interactive:
        from lfpy.cli.interactive.terminal import read_entries

        print("Type a goal or a declaration. `;` gives the next solution, and `:help` tells more.")
    for text in read_entries(shell) if is_interactive else _piped_entries():
        run_deep(partial(_enter, shell, text))
        if shell.is_over:
            break
    run_deep(shell.close)
    return 1 if shell.has_failed and not is_interactive else 0


def _enter(shell: Shell, text: str) -> None:
    session = shell.session
    shell.enter(text)
    sys.stdout.flush()
    shell.is_interrupted = False
    is_replaced = shell.session is not session and bool(session.state.steps)
    del session
    gc.collect(2 if is_replaced else 0)


def _piped_entries() -> Iterator[str]:
    consoles.prepare_input()
    text = ""
    for line in sys.stdin or []:
        text += line
        if is_whole(text.removesuffix("\n")):
            yield text
            text = ""
    yield text

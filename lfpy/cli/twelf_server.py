"""`lfpy-twelf-server`."""

from __future__ import annotations

import argparse
import gc
import signal
import sys
from typing import NoReturn

from lfpy.cli import loading
from lfpy.cli.main import run_program, version
from lfpy.running.stack import run_deep
from lfpy.twelf_server.console import Console
from lfpy.twelf_server.server import Server


def run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="lfpy-twelf-server",
        description="Speak Twelf's line protocol on standard input and output; `help` lists it",
    )
    parser.add_argument("--version", action="version", version=version())
    loading.add_load_options(parser)
    options = loading.options_from(parser.parse_args(arguments))
    console = Console(0, sys.stdout.buffer)
    options.limits.poll = console.poll
    signal.signal(signal.SIGINT, lambda *_: console.interrupt())
    gc.disable()  # The server collects when it empties the signature.
    run_deep(Server(console, options).serve)
    return 0


def main() -> NoReturn:
    run_program(run)


if __name__ == "__main__":
    main()

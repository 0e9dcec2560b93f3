"""`lfpy playground`."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from lfpy.cli import loading
from lfpy.cli.naming import complain
from lfpy.playground import examples, site
from lfpy.playground.serving import Server
from lfpy.render.site import folder
from lfpy.syntax.diagnostics import RejectedError

ON_MAIN_THREAD = True  # It checks nothing, and Ctrl-C must reach the server.
# A browser keeps saved work by the port, so that must not change from one run to the next.
PORT = 8642
_FLAGS = {
    "unsafe": "allow %%trustme, %%thaw and %%assert",
    "twelf-compat": "only warn where Twelf accepts unsoundly",
    "extended": "accept true proofs that Twelf's rules refuse",
}


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 6 and int(text) < 65536):
        raise argparse.ArgumentTypeError(f"expected a number from 0 to 65535, found {text!r}")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        action=loading.Paths,
        metavar="PATH",
        help="an exercise: a source file, a .cfg, or a folder with a sources.cfg"
        " (default: the tutorial and the gallery)",
    )
    parser.add_argument("-o", "--output", metavar="DIR", help="write the site in this folder")
    parser.add_argument("--serve", action="store_true", help="serve the site on localhost")
    parser.add_argument(
        "--port", type=_port, metavar="N", help=f"for --serve (default {PORT}; 0 takes a free one)"
    )
    parser.add_argument("--title", default="lfpy playground", help="the site's title")
    group = parser.add_argument_group("checking in the browser")
    for flag, text in _FLAGS.items():
        group.add_argument(f"--{flag}", action="store_true", help=text)


def run(arguments: argparse.Namespace) -> int:
    if arguments.output == "" or "" in arguments.paths:
        arguments.usage_error("a name is empty")
    if arguments.output is None and not arguments.serve:
        arguments.usage_error("give -o DIR, --serve, or both")
    if arguments.port is not None and not arguments.serve:
        arguments.usage_error("--port needs --serve")
    if "-" in arguments.paths:
        arguments.usage_error("an exercise needs a name, so it cannot be standard input")
    flags = [flag for flag in _FLAGS if getattr(arguments, flag.replace("-", "_"))]
    try:
        shown = examples.given(arguments.paths) if arguments.paths else examples.built_in()
        files = site.contents(arguments.title, shown, flags, _announce)
        if arguments.output is not None:
            folder.write(Path(arguments.output), files)
            where = os.path.join(arguments.output, "")
            print(f"wrote {len(files)} files; put {where} on any static web host")
    except RejectedError as fault:
        loading.print_diagnostics([fault.diagnostic])
        complain("no site was built, since a file could not be read")
        return 1
    except (examples.BuildError, folder.FolderError) as error:
        for line in error.args:
            complain(line)
        return 1
    if arguments.serve:
        return _serve(files, PORT if arguments.port is None else arguments.port)
    return 0


def _announce(text: str) -> None:
    print(f"lfpy: {text}", file=sys.stderr, flush=True)


def _serve(files: dict[str, bytes], port: int) -> int:
    try:
        server = Server(files, port)
    except OSError as error:
        complain(f"cannot serve on port {port}: {error.strerror}; choose another with --port")
        return 1
    with server:
        print(f"serving {server.url} until Ctrl-C", flush=True)
        server.serve_forever()
    return 0

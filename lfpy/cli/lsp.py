"""`lfpy lsp`."""

from __future__ import annotations

import argparse

from lfpy.cli import loading

ON_MAIN_THREAD = True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--stdio", action="store_true", help="speak over standard input and output, as always"
    )
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from lfpy.lsp.features import add_features
    from lfpy.lsp.server import Server

    server = Server(loading.options_from(arguments))
    add_features(server)
    return server.serve()

"""`lfpy doc`."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from lfpy.cli import loading
from lfpy.cli.naming import complain
from lfpy.loader.files import CONFIGURATION
from lfpy.render.site import folder
from lfpy.render.site.pages import Site


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help="the site's folder")
    parser.add_argument("--title", help="the site's title (default: from the first PATH)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if not arguments.output:
        arguments.usage_error("the name of the folder is empty")
    session, report = loading.load(arguments, arguments.paths)
    if not arguments.json:
        loading.print_diagnostics(report.diagnostics)
    written: list[str] = []
    # A mistyped path must not replace a whole site by a part of it.
    if any(error.kind == "io" for error in report.errors) or not (report.ok or report.declarations):
        complain("nothing was written, since a file could not be read")
    else:
        site = Site(session.state, report, arguments.title or _title(arguments.paths[0]))
        for warning in site.warnings:
            print(f"lfpy: warning: {warning}", file=sys.stderr)
        try:
            folder.write(Path(arguments.output), site.contents)
            written = list(site.contents)
        except folder.FolderError as error:
            complain(str(error))
    ok = report.ok and bool(written)
    if arguments.json:
        diagnostics = loading.diagnostics_json(report.diagnostics)
        loading.print_json({"ok": ok, "files": written, "diagnostics": diagnostics})
    elif written:
        print(f"wrote {len(written):,} files; open {os.path.join(arguments.output, 'index.html')}")
    return 0 if ok else 1


def _title(path: str) -> str:
    whole = Path(os.path.abspath(path))
    if whole.name == CONFIGURATION:
        whole = whole.parent
    return "standard input" if path == "-" else whole.name if whole.is_dir() else whole.stem

"""Telling the user that a name on the command line does not fit."""

from __future__ import annotations

import sys

from lfpy.explain.output.as_text import visible

REFUSED_NAME = "this uses a name whose declaration was refused"


def complain(message: str) -> None:
    sys.stdout.flush()
    print(f"lfpy: error: {visible(message)}", file=sys.stderr)

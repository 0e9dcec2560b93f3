"""What tests in several folders need."""

import subprocess
import sys
import tempfile
from pathlib import Path

from lfpy.loader.session import Session
from lfpy.loader.state import Options
from lfpy.running.hint_trials import try_hints
from lfpy.running.stack import run_deep
from lfpy.syntax.decoding import from_text
from lfpy.verdicts.assessment import assess

ROOT = Path(__file__).parent.parent
SIGNATURES = ROOT / "signatures"

NAT = """
nat : type.
z : nat.
s : nat -> nat.
"""


def load(text, options=None, steps=None, **flags):
    """The session and the report for one source text. `steps` bounds all kinds of work."""
    session = Session(options or Options(**flags))
    if steps is not None:
        limits = session.state.options.limits
        limits.steps = limits.search_steps = steps

    def work():
        session.load(from_text("test.elf", text))
        session.run_jobs()
        try_hints(session, session.state.steps)
        return assess(session.state)

    return session, run_deep(work)


def errors(text, options=None, **flags):
    return load(text, options, **flags)[1].errors


def kinds(text, options=None, **flags):
    return [error.kind for error in errors(text, options, **flags)]


def lfpy(*arguments, **options):
    """Run the installed command, away from the source tree, which would shadow it."""
    options.setdefault("cwd", tempfile.gettempdir())
    options.setdefault("timeout", 300)
    command = [sys.executable, "-m", "lfpy", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)

"""Breaking one rule of a system in `signatures/`, to see which proofs depend on it."""

import shutil
from pathlib import Path

import pytest
from support import SIGNATURES

from lfpy.cli.main import version
from lfpy.loader.files import sources
from lfpy.loader.session import Session
from lfpy.running.stack import run_deep
from lfpy.verdicts.assessment import assess

# For tests of the signatures, not of the checker, which would take minutes.
compiled_only = pytest.mark.skipif("compiled" not in version(), reason="slow when interpreted")


def failing_after(tmp_path, folder, file, old, new):
    """The names of the declarations that are rejected once `old` is `new` in `file`.

    `file` is relative to `folder`. A directive goes by the names of its families. The broken rule
    must itself be accepted, so that what fails is a proof.
    """
    root = shutil.copytree(SIGNATURES, tmp_path / "signatures") / folder
    path = (root / file).resolve()
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    start = text.index(old)
    path.write_text(text.replace(old, new), encoding="utf-8")
    session = Session()

    def check():
        session.load_all(sources([str(root)]))
        session.run_jobs()
        return assess(session.state).errors

    names = set()
    for error in run_deep(check):
        for step in session.state.steps:
            span = step.span
            if span.source is error.span.source and span.start <= error.span.start < span.end:
                if Path(span.source.path).resolve() == path and not step.keyword:
                    assert not (span.start < start + len(new) and start < span.end), error.message
                words = span.source.text[span.start : span.end].split()
                if step.keyword in ("abbrev", "solve") or not step.keyword:
                    names.add(words[1 if step.keyword else 0])
                else:
                    names.update(family.name for family in step.families)
    return names

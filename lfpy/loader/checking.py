"""A whole check, from paths to a report."""

from __future__ import annotations

from collections.abc import Sequence

from lfpy.loader.files import sources
from lfpy.loader.report import Report, assess
from lfpy.loader.session import Session


def check_paths(session: Session, paths: Sequence[str]) -> Report:
    """Load `paths` into `session` and verify them. Call it under `run_deep`."""
    session.load_all(sources(paths))
    session.run_jobs()
    return assess(session.state)

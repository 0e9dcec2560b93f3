"""The tests that `pytest --lf-signatures` adds."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from lfpy.api import Diagnostic, check
from lfpy.loader.files import CONFIGURATION, members
from lfpy.syntax.diagnostics import RejectedError


class Signatures:
    def __init__(self, config: pytest.Config) -> None:
        self.paths: dict[Path, None] = {}
        for given in config.getoption("lf_signatures"):
            path = Path(os.path.abspath(config.invocation_params.dir / given))
            found = [path] if path.is_file() else developments(path)
            if not found:
                problem = (
                    f"holds no {CONFIGURATION} or .elf file" if path.exists() else "is missing"
                )
                raise pytest.UsageError(f"--lf-signatures: `{given}` {problem}")
            self.paths.update(dict.fromkeys(found))

    # First, so that options such as `-k` select among these tests too.
    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> None:
        root = session.config.rootpath
        for path in self.paths:
            name = (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()
            items += session.genitems(Development.from_parent(session, path=path, nodeid=name))


def developments(folder: Path) -> list[Path]:
    """Each `sources.cfg` under `folder`, and each `.elf` file that none of those lists."""
    files: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if not name.startswith(".")]
    configurations = [path for path in files if path.name == CONFIGURATION]
    listed = set()
    for configuration in configurations:
        with contextlib.suppress(RejectedError):  # Its own test reports that.
            for member, _ in members([str(configuration)]):
                listed.add(os.path.realpath(member))
    alone = [p for p in files if p.suffix == ".elf" and os.path.realpath(p) not in listed]
    return sorted(configurations + alone)


class Development(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        report = check(self.path)
        # No name in Twelf has brackets, so these cannot clash with that of a theorem.
        yield Verdict.from_parent(self, name="[accepted]", problem=_told(report.errors))
        seen: Counter[str] = Counter()
        for theorem in report.theorems:
            seen[theorem.name] += 1
            name = theorem.name + (f"[{seen[theorem.name]}]" if seen[theorem.name] > 1 else "")
            problem = ""
            if theorem.status != "proved":
                problem = (
                    f"`{theorem.name}` is not proved\n\n{_told(theorem.errors or report.errors)}"
                )
            yield Verdict.from_parent(self, name=name, problem=problem)


class Verdict(pytest.Item):
    """It passes if `problem` is empty."""

    def __init__(self, *, problem: str, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.problem = problem
        self.funcargs: dict[str, object] = {}  # Some plug-ins fail on a test that lacks this.

    def runtest(self) -> None:
        if self.problem:
            pytest.fail(self.problem, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def _told(errors: tuple[Diagnostic, ...]) -> str:
    return "\n\n".join(map(str, errors))

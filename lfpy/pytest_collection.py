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

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> Development | None:
        """pytest itself then finds the tests that the command line names by their ids."""
        if file_path in self.paths and parent.session.isinitpath(file_path):
            return _development(parent, file_path)
        return None

    # First, so that options such as `-k` select among these tests too.
    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> None:
        if not any(session.isinitpath(path) for path in self.paths):
            for path in self.paths:
                items += session.genitems(_development(session, path))


def _development(parent: pytest.Collector, path: Path) -> Development:
    root = parent.config.rootpath
    name = (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()
    return Development.from_parent(parent, path=path, nodeid=name)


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
        yield self._verdict("[accepted]", _told(report.errors))
        seen: Counter[str] = Counter()
        for theorem in report.theorems:
            seen[theorem.name] += 1
            name = theorem.name + (f"[{seen[theorem.name]}]" if seen[theorem.name] > 1 else "")
            problem = ""
            if theorem.status != "proved":
                problem = (
                    f"`{theorem.name}` is not proved\n\n{_told(theorem.errors or report.errors)}"
                )
            yield self._verdict(name, problem)

    def _verdict(self, name: str, problem: str) -> Verdict:
        # `--lf` reads ids back from text, where brackets hold a parameter. An id that pytest made
        # from the name would have none, and so would never equal the one that was stored.
        nodeid = f"{self.nodeid}::{name}"
        return Verdict.from_parent(self, name=name, nodeid=nodeid, problem=problem)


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

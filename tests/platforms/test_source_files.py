"""The sdist holds what the tests read, under names that every system can unpack."""

import re
import tomllib
import unicodedata
from fnmatch import fnmatch

import pytest
from support import ROOT

RULES = [line.split() for line in (ROOT / "MANIFEST.in").read_text("utf-8").splitlines()]
GRAFTED = {rule[1] for rule in RULES if rule[:1] == ["graft"]}
INCLUDED = {name for rule in RULES if rule[:1] == ["include"] for name in rule[1:]}
PACKAGES = {"lfpy", "totality"}
ALWAYS = {"LICENSE", "MANIFEST.in", "README.md", "pyproject.toml", "setup.py"}
# The first part of each path that a test builds from the root of the project.
READ = re.compile(r"""(?:\bROOT|\.parents\[2\]) / f?["']([\w.-]+)["'/]""")
NOT_ON_WINDOWS = re.compile(r'(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|[<>:"|?*\\]|[. ]$')


def files_in(folders):
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*") if path.is_file())
    names = (path.relative_to(ROOT) for path in paths)
    return [name for name in names if not {"__pycache__", "node_modules"} & set(name.parts)]


def test_the_manifest_has_all_that_a_test_reads():
    texts = [path.read_text("utf-8") for path in (ROOT / "tests").rglob("*.py")]
    read = {name for text in texts for name in READ.findall(text)}
    assert {"docs", "signatures", "README.md"} <= read
    assert (read | {"tests", "native"}) - GRAFTED - INCLUDED - PACKAGES - ALWAYS == set()


@pytest.mark.parametrize("name", sorted(GRAFTED | INCLUDED))
def test_the_manifest_names_only_what_is_there(name):
    assert (ROOT / name).exists()


def test_each_data_file_of_the_packages_is_shipped():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    patterns = [
        f"{package.replace('.', '/')}/{pattern}"
        for package, listed in project["tool"]["setuptools"]["package-data"].items()
        for pattern in listed
    ]
    data = [path.as_posix() for path in files_in(PACKAGES) if path.suffix != ".py"]
    assert "lfpy/syntax/grammar.lark" in data
    assert [name for name in data if not any(fnmatch(name, p) for p in patterns)] == []


def test_every_name_is_one_that_windows_and_macos_can_hold():
    paths = files_in(GRAFTED | PACKAGES)
    assert [path for path in paths if any(map(NOT_ON_WINDOWS.search, path.parts))] == []
    assert len({unicodedata.normalize("NFC", str(path)).lower() for path in paths}) == len(paths)

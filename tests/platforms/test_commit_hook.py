"""The hooks for pre-commit, run by their entries as pre-commit runs them."""

import re
import shutil
import subprocess
import sys

import pytest
from support import NAT, ROOT

pytestmark = pytest.mark.skipif(shutil.which("git") is None, reason="the hook asks git")

HOOKS = (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")
FILES = {
    "common/nat.elf": NAT,
    "one/sources.cfg": "../common/nat.elf\na.elf\n",
    "one/a.elf": "a : nat.\n",
    "two/sources.cfg": "../common/nat.elf\npart/sources.cfg\n",
    "two/part/sources.cfg": "b.elf\n",
    "two/part/b.elf": "b = s z.\n",
    "other/all.cfg": "x.elf\ny.elf\n",
    "other/x.elf": "x : type.\n",
    "other/y.elf": "y : x.\n",
    "alone.elf": "c : type.\n",
    "setup.cfg": "[metadata]\nname = course\n",
    "lfpy.py": "raise SystemExit('a module of the user')\n",
}


@pytest.fixture
def hook(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    for words in (["init", "-q"], ["add", "."]):
        subprocess.run(["git", *words], cwd=tmp_path, check=True, capture_output=True)
    entry = re.search(r"entry: python (.*)", HOOKS)[1].split()

    def run(*words):
        command = [sys.executable, *entry, *words]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        return done.returncode, re.findall(r"(?m)^(.*):$", done.stdout.replace("\\", "/"))

    return run


@pytest.mark.parametrize(
    ("changed", "checked"),
    [
        ("one/a.elf", "one/sources.cfg"),
        ("one/a.elf one/sources.cfg", "one/sources.cfg"),
        ("common/nat.elf", "one/sources.cfg two/sources.cfg"),
        ("two/part/b.elf", "two/sources.cfg"),
        ("two/part/sources.cfg", "two/sources.cfg"),
        ("other/y.elf", "other/all.cfg"),
        ("other/all.cfg", "other/all.cfg"),
        ("one/a.elf alone.elf", "alone.elf one/sources.cfg"),
        ("setup.cfg", ""),
    ],
)
def test_each_development_that_takes_in_a_change_is_checked_once(hook, changed, checked):
    assert hook(*changed.split()) == (0, checked.split())


def test_a_sound_file_that_breaks_a_later_one_fails(hook, tmp_path):
    (tmp_path / "common/nat.elf").write_text("nat : type.\n")
    assert hook("common/nat.elf") == (1, ["one/sources.cfg", "two/sources.cfg"])


def test_developments_do_not_see_each_other(hook, tmp_path):
    (tmp_path / "one/a.elf").write_text("a : c.\n")
    assert hook("alone.elf", "one/a.elf")[0] == 1


def test_a_configuration_that_lists_a_missing_file_fails(hook, tmp_path):
    (tmp_path / "one/sources.cfg").write_text("gone\n")
    assert hook("one/sources.cfg") == (1, ["one/sources.cfg"])


def test_the_options_of_a_load_apply(hook, tmp_path):
    claim = "p : nat -> type. %mode p +N. %worlds () (p _). %trustme %total N (p N)."
    (tmp_path / "alone.elf").write_text(NAT + claim)
    assert (hook("alone.elf")[0], hook("--unsafe", "alone.elf")[0]) == (1, 0)


def test_only_the_check_is_given_configurations():
    checked, formatted = map(re.compile, re.findall(r"files: (.*)", HOOKS))
    assert checked.search("A.ELF") and formatted.search("A.ELF")
    assert checked.search("sources.cfg") and not formatted.search("sources.cfg")

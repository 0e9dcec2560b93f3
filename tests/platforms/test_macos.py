"""Whole commands, in a process that is made to look like one of macOS."""

import os
import sys
import unicodedata

import pytest
from platform_support import run_on
from support import NAT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the imitation is built on Linux")


@pytest.fixture
def macos(tmp_path):
    return lambda *arguments, **options: run_on("macos", tmp_path, *arguments, **options)


def test_the_cache_is_in_the_library(macos, tmp_path):
    variables = os.environ | {"LFPY_CACHE_DIR": "", "XDG_CACHE_HOME": "", "HOME": str(tmp_path)}
    assert macos("check", "-", input=NAT.encode(), env=variables).returncode == 0
    assert len(list((tmp_path / "Library/Caches/lfpy").iterdir())) == 1


def test_no_fork_comes_after_a_module_that_starts_apples_frameworks(macos, tmp_path):
    setup = """
def fork(fork=os.fork):
    with open("modules", "a") as file:
        print(*sys.modules, file=file)
    return fork()
os.fork = fork
"""
    (tmp_path / "a.elf").write_text("".join(f"many{n} : type.\n" for n in range(20_000)))
    assert macos("check", "--no-cache", "-j", "2", "a.elf", setup=setup).returncode == 0
    modules = set((tmp_path / "modules").read_text().split())
    assert "lfpy.running.workers" in modules
    assert not modules & {"urllib.request", "watchfiles", "tkinter", "webbrowser", "sqlite3"}


def test_attempts_race_without_poll(macos):
    setup = """
from lfpy.running.completing.racing import first_of
from lfpy.running.completing.watch import Watch
here = os.getpid()
sys.exit(10 + first_of(Watch(), 2, [lambda: False, lambda: os.getpid() != here]))
"""
    assert macos(setup=setup).returncode == 11


@pytest.mark.parametrize("other", ["É.ELF", unicodedata.normalize("NFD", "é.elf")])
def test_a_file_loads_once_under_all_its_spellings(macos, tmp_path, other):
    (tmp_path / "é.elf").write_text(NAT)
    done = macos("check", "é.elf", other, setup="ignore_case()")
    assert done.stdout.startswith(b"ok: 3 declarations")


def test_a_volume_that_minds_case_keeps_two_files_apart(macos, tmp_path):
    (tmp_path / "a.elf").write_text(NAT)
    (tmp_path / "A.elf").write_text("c : nat.")
    assert macos("check", "a.elf", "A.elf").stdout.startswith(b"ok: 4 declarations")


def test_a_file_belongs_to_a_configuration_that_spells_it_otherwise(macos, tmp_path):
    (tmp_path / "a.elf").write_text(NAT)
    (tmp_path / "b.elf").write_text("c : nat.")
    (tmp_path / "sources.cfg").write_text("a.elf\nB.elf\n")
    assert b"check `sources.cfg` instead" in macos("check", "b.elf", setup="ignore_case()").stderr


def test_a_site_is_written_again_after_a_file_changes_its_case(macos, tmp_path):
    (tmp_path / "Nat.elf").write_text(NAT)
    assert macos("doc", "Nat.elf", "-o", "site", setup="ignore_case()").returncode == 0
    (tmp_path / "Nat.elf").rename(tmp_path / "nat.elf")
    assert macos("doc", "nat.elf", "-o", "site", setup="ignore_case()").returncode == 0
    assert [path.name for path in tmp_path.glob("site/source-*")] == ["source-nat.html"]

"""lfpy works on whatever stack it can get, and a term too deep for that is an error."""

import re
import subprocess
import sys
import tempfile

import pytest
from stack_support import BOUNDED, REFUSING, WITHOUT_THREADS, command, on_linux
from support import NAT, SIGNATURES, lfpy

import lfpy as api


def run(setting, *arguments):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 300}
    return subprocess.run(command(setting, *arguments), cwd=tempfile.gettempdir(), **options)


def numeral(depth, base="z"):
    return "(s " * depth + base + ")" * depth


def descent(depth):
    """A true claim whose check goes `depth` deep in several ways."""
    return f"""{NAT}
    down : nat -> nat -> type.  %mode down +N -M.
    down/z : down z z.
    down/s : down (s N) z.
    down/far : down {numeral(depth, "N")} M <- down N M.
    %worlds () (down _ _).  %terminates N (down N _).
    """


@pytest.mark.parametrize(
    "setting",
    [
        pytest.param(REFUSING.format(256), id="as on Windows"),
        pytest.param(WITHOUT_THREADS, id="no threads"),
        pytest.param(BOUNDED.format(400_000), id="ulimit -v 400000", marks=on_linux),
    ],
)
def test_mini_list_checks(setting):
    result = run(setting, "check", "--no-cache", SIGNATURES / "mini-list")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("setting", [REFUSING.format(17), WITHOUT_THREADS], ids=["16 MiB", "none"])
def test_the_limits_fit_a_small_stack(setting, tmp_path):
    file = tmp_path / "deep.elf"
    file.write_text(descent(5_000), encoding="utf-8")
    assert lfpy("check", file).returncode == 0  # The cache must not carry this verdict over.
    refused = run(setting, "check", file)
    assert refused.returncode == 1
    nesting = int(re.search(r"nested more than ([\d,]+) deep", refused.stderr)[1].replace(",", ""))
    assert 100 < nesting <= 1_250

    file.write_text(descent(nesting - 5), encoding="utf-8")
    assert run(setting, "check", file).returncode == 0

    grow = "up : nat -> type.  up/ : up N <- up (s N).  %query 1 1 up z."
    file.write_text(NAT + grow, encoding="utf-8")
    endless = run(setting, "check", file)
    assert endless.returncode == 1
    assert f"nested more than {nesting * 5 // 2:,}"[:-1] in endless.stderr


@pytest.mark.parametrize("depth", [500, 12_000])
def test_recursion_through_builtins_goes_as_deep_as_any(depth):
    assert api.check(text=descent(depth)).errors == ()


def test_forking_does_not_warn():
    program = """
import os
from lfpy.running.forks import start_fork
from lfpy.running.stack import run_deep
print(os.read(run_deep(lambda: start_fork(lambda poll: b"forked"))[1], 9).decode())
"""
    if sys.platform == "win32":
        pytest.skip("Windows has no fork")
    result = subprocess.run([sys.executable, "-Walways", "-c", program], capture_output=True)
    assert (result.stdout, result.stderr) == (b"forked\n", b"")


def test_a_bare_memory_error_is_named():
    setting = "import lfpy.cli.check\ndef run(_): raise MemoryError\nlfpy.cli.check.run = run"
    result = run(setting, "check", "any.elf")
    assert (result.returncode, result.stderr) == (1, "lfpy: error: out of memory\n")

import json
import re
import signal
import subprocess
import sys

import pytest
from support import NAT, SIGNATURES, lfpy

PARTIAL = NAT + "p : nat -> type.\n%mode p +N.\n- : p z.\n%worlds () (p _).\n%total {} (p _).\n"


def test_success_is_one_line():
    done = lfpy("check", SIGNATURES / "system-f")
    assert (done.returncode, done.stderr) == (0, "")
    assert re.fullmatch(r"ok: \d+ declarations, \d+ theorems proved, [\d.]+ s\n", done.stdout)


def test_an_error_shows_its_place_and_its_line():
    done = lfpy("check", "-", input=PARTIAL)
    assert done.returncode == 1
    assert "<stdin>:9:1" in done.stderr
    assert "%total {} (p _)." in done.stderr
    assert done.stdout.startswith("rejected with 1 error: 8 declarations, 0 theorems proved, 1 not")


def test_json():
    report = json.loads(lfpy("check", "--json", "-", input=PARTIAL).stdout)
    [found] = report["diagnostics"]
    place = [found[key] for key in ("line", "column", "end_line", "end_column")]
    assert (report["ok"], found["kind"], place) == (False, "coverage", [9, 1, 9, 17])


def test_a_trusted_theorem_is_not_counted_as_proved():
    done = lfpy("check", "--unsafe", "-", input=PARTIAL.replace("%total", "%trustme %total"))
    assert done.returncode == 0
    assert "0 theorems proved, 1 taken on trust" in done.stdout


def test_verbose_shows_what_was_reconstructed():
    done = lfpy("check", "-v", "-", input=NAT + "p : nat -> type. c : p N.  %mode p % note\n +N.")
    assert done.stdout.splitlines()[4:6] == ["c : {N:nat} p N.", "%mode p +N."]


def test_timings_name_the_phases_and_the_slowest_theorems():
    done = lfpy("check", "--timings", "--no-cache", "-", input=PARTIAL)
    assert re.search(r"s  parsing and reconstruction\n", done.stdout)
    assert re.search(r"slowest theorems:\n +[\d.]+ s  p\n", done.stdout)


@pytest.mark.parametrize(
    "arguments", [[], ["chekc"], ["check"], ["check", "--jobs", "0", "a"], ["check", "--nope", "a"]]
)
def test_wrong_usage(arguments):
    done = lfpy(*arguments)
    assert done.returncode == 2
    assert "usage:" in done.stderr


def test_the_version_says_how_it_was_built():
    assert re.fullmatch(r"lfpy [\d.]+ \((compiled|interpreted)\)\n", lfpy("--version").stdout)


def test_no_cache_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("LFPY_CACHE_DIR", str(tmp_path / "cache"))
    lfpy("check", "--no-cache", "-", input=NAT)
    assert not (tmp_path / "cache").exists()
    lfpy("check", "-", input=NAT)
    assert len(list((tmp_path / "cache").iterdir())) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_check_shows_progress_and_ends_on_ctrl_c(tmp_path):
    import pexpect

    count = "b : type. b0 : b. b1 : b. t : type. no : type.\n"
    (tmp_path / "a.elf").write_text(count + "c : t" + " <- b" * 60 + " <- no. %query 0 * t.")
    arguments = ["-m", "lfpy", "check", "--max-search-steps", str(10**15), "a.elf"]
    terminal = pexpect.spawn(sys.executable, arguments, cwd=tmp_path, timeout=60)
    terminal.expect(r"\[#* *\] +\d+% \d+ s")
    terminal.sendintr()
    terminal.expect(pexpect.EOF)
    assert b"Traceback" not in terminal.before
    assert terminal.wait() == 128 + signal.SIGINT


def test_a_closed_pipe_is_no_traceback(tmp_path):
    (tmp_path / "a.elf").write_text(NAT)
    command = [sys.executable, "-m", "lfpy", "check", "-v", "a.elf"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=tmp_path, stdout=pipe, stderr=pipe) as process:
        process.stdout.close()
        assert process.stderr.read() == b""

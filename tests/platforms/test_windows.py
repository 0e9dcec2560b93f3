"""Whole commands, in a process that is made to look like one of Windows."""

import os
import signal
import subprocess
import sys
import time

import pytest
from platform_support import command, run_on
from support import NAT, SIGNATURES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the imitation is built on Linux")

UNPROVED = f"""{NAT}
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
plus-z : {{N}} plus N z N -> type.
%mode plus-z +N -D.
%worlds () (plus-z _ _).
%total N (plus-z N _).
"""


@pytest.fixture
def windows(tmp_path):
    return lambda *arguments, **options: run_on("windows", tmp_path, *arguments, **options)


def test_a_check_with_many_jobs_needs_no_fork(windows):
    done = windows("check", "--no-cache", "-j", "4", SIGNATURES / "mini-list")
    assert (done.returncode, done.stderr, done.stdout[:3]) == (0, b"", b"ok:")


def test_nor_does_a_proof_which_is_saved_with_the_files_line_ends(windows, tmp_path):
    (tmp_path / "a.elf").write_text(UNPROVED, newline="\r\n")
    assert windows("prove", "-j", "4", "--write", "a.elf").returncode == 0
    data = (tmp_path / "a.elf").read_bytes()
    assert b"plus-z/s :" in data
    assert data.count(b"\n") == data.count(b"\r\n") == data.count(b"\r")


def test_the_formatter_as_a_filter_adds_no_carriage_return(windows):
    assert windows("fmt", "-", input=b"a:type.\r\n").stdout == b"a : type.\r\n"
    assert windows("fmt", "-", input=b"a:type.\n").stdout == b"a : type.\n"


def test_the_cache_is_in_the_local_application_data(windows, tmp_path):
    variables = os.environ | {"LFPY_CACHE_DIR": "", "LOCALAPPDATA": str(tmp_path / "Local")}
    (tmp_path / "a.elf").write_text(NAT)
    assert windows("check", "a.elf", env=variables).returncode == 0
    assert len(list((tmp_path / "Local/lfpy").iterdir())) == 1


def test_a_cache_that_is_held_open_costs_only_time(windows, tmp_path):
    (tmp_path / "a.elf").write_text(NAT)
    variables = os.environ | {"LFPY_CACHE_DIR": str(tmp_path / "cache")}
    done = windows("check", "a.elf", env=variables, setup="hold_files(99)")
    assert (done.returncode, done.stderr, list((tmp_path / "cache").iterdir())) == (0, b"", [])


def test_a_source_that_is_held_for_a_moment_is_written(windows, tmp_path):
    (tmp_path / "a.elf").write_text("a:type.\n")
    assert windows("fmt", "a.elf", setup="hold_files(2)").returncode == 0
    assert (tmp_path / "a.elf").read_text() == "a : type.\n"


def test_one_that_stays_open_is_left_as_it_is(windows, tmp_path):
    (tmp_path / "a.elf").write_text("a:type.\n")
    done = windows("fmt", "a.elf", setup="hold_files(99)")
    assert done.returncode == 1
    assert b"another program may have the file open" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["a:type.\n"]


def test_wildcards_are_expanded_in_order(windows, tmp_path):
    folder = tmp_path / "[1]"
    folder.mkdir()
    (folder / "b.elf").write_text("c : nat.\n")
    (folder / "a.elf").write_text("nat : type.\n")
    assert windows("check", "[1]/*.elf").stdout.startswith(b"ok: 2 declarations")
    assert windows("fmt", "[1]/?.elf").stdout.startswith(b"ok: 2 files in order")
    assert b"cannot read `*.thm`" in windows("check", "*.thm").stderr


@pytest.mark.parametrize(
    ("setup", "is_coloured"),
    [
        ("CONSOLE.mode = 3", True),
        ("CONSOLE.mode = CONSOLE.allowed = 3", False),  # A console from before Windows 10.
        ("CONSOLE.is_device = True", False),
    ],
)
def test_colour_is_only_for_a_console_that_obeys(windows, setup, is_coloured):
    variables = os.environ | {"NO_COLOR": "", "TERM": ""}
    said = windows("check", "-", input=b"c : a.", setup=setup, env=variables).stderr
    assert b"error" in said and "←".encode() not in said
    assert (b"\x1b[" in said) == is_coloured


def test_the_prompt_does_not_take_nul_for_a_console(windows):
    done = windows("repl", input=b"", setup="CONSOLE.is_device = True")
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_the_prompt_reads_a_pipe_as_utf_8(windows, tmp_path, encoding):
    (tmp_path / "a.elf").write_text("λ : type. c : λ.", "utf-8")
    done = windows("repl", "a.elf", input="λ\n".encode(encoding))
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_configuration_on_another_drive_is_named_in_full(windows, tmp_path):
    (tmp_path / "a.elf").write_text(NAT)
    (tmp_path / "b.elf").write_text("c : nat.")
    (tmp_path / "sources.cfg").write_text("a.elf\nb.elf\n")
    setup = "import ntpath; os.path.relpath = lambda path: ntpath.relpath('D:/dev', 'C:/')"
    done = windows("check", "b.elf", setup=setup)
    assert f"check `{tmp_path / 'sources.cfg'}` instead".encode() in done.stderr


def test_a_listed_name_of_a_device_is_not_opened(windows, tmp_path):
    (tmp_path / "sources.cfg").write_text("aux.elf\n")
    (tmp_path / "aux.elf").write_text(NAT)
    setup = r"os.path.abspath = lambda p, f=os.path.abspath: r'\\.\aux' if 'aux.' in p else f(p)"
    done = windows("check", setup=setup)
    assert b"`aux.elf`: Windows keeps that name for a device" in done.stderr


def test_the_twelf_server_takes_a_command_in_a_code_page(windows, tmp_path):
    (tmp_path / "é.elf").write_text(NAT)
    lines = "loadFile é.elf\r\n".encode("cp1252")
    done = windows(module="lfpy.cli.twelf_server", input=lines)
    assert (done.returncode, done.stdout.count(b"%% OK %%\n")) == (0, 2)


@pytest.fixture
def stuck_twelf(tmp_path):
    """A .bat file that never answers, beside a script for Unix, and a `taskkill` that notes."""
    scripts = {
        "twelf-server": "exit 9",
        "twelf-server.bat": f"echo $$ > {tmp_path}/started; exec sleep 90",
        "System32/taskkill.exe": f'echo "$@" > {tmp_path}/killed',
    }
    (tmp_path / "System32").mkdir()
    for name, text in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "a.elf").write_text(NAT)
    return os.environ | {"SYSTEMROOT": str(tmp_path), "TWELF_SERVER": "./twelf-server"}


def test_a_twelf_that_hangs_is_ended_with_its_whole_tree(windows, stuck_twelf, tmp_path):
    done = windows("compare", "a.elf", "--timeout", "3", env=stuck_twelf)
    assert b"Twelf gave no answer in 3 s" in done.stderr
    assert (tmp_path / "killed").read_text() == f"/F /T /PID {(tmp_path / 'started').read_text()}"


def test_ctrl_c_ends_the_wait_for_twelf(stuck_twelf, tmp_path):
    words = command("windows", "compare", "a.elf")
    with subprocess.Popen(words, cwd=tmp_path, env=stuck_twelf) as process:
        while process.poll() is None and not (tmp_path / "started").exists():
            time.sleep(0.05)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130


def test_a_pipe_gets_utf_8_unless_the_user_chose_otherwise(windows):
    source = "λ : type.".encode()
    assert source in windows("check", "-v", "-", input=source).stdout
    variables = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert rb"\u03bb : type." in windows("check", "-v", "-", input=source, env=variables).stdout


def test_a_reader_that_has_left_is_no_error(windows):
    setup = "reader, writer = os.pipe(); os.close(reader); os.dup2(writer, 1)"
    done = windows("check", "-", input=NAT.encode(), setup=setup)
    assert (done.returncode, done.stderr) == (141, b"")

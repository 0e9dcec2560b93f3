"""`lfpy compare`, against a stand-in for Twelf that does what each test tells it to."""

import json
import os
import subprocess
import sys

import pytest
from support import NAT, lfpy

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")

# It keeps its commands and the files that it is given, and runs the test's script on `make`.
SERVER = """#!/bin/sh
HERE=$(dirname "$0")
echo 'Twelf stand-in'; echo '%% OK %%'
while read -r command argument; do
  echo "$command $argument" >> "$HERE/commands"
  if [ "$command" = make ]; then
    cat $(cat "$argument") > "$HERE/loaded"
    . "$HERE/script"
  else echo '%% OK %%'; fi
done
"""
ECHO = "cat \"$HERE/loaded\"; echo '%% OK %%'"


@pytest.fixture
def compare(tmp_path):
    server = tmp_path / "a twelf" / "twelf-server"
    server.parent.mkdir()
    server.write_text(SERVER)
    server.chmod(0o755)

    def run(source, script, *options, name="a.elf"):
        (tmp_path / name).write_bytes(source if isinstance(source, bytes) else source.encode())
        (server.parent / "script").write_text(script, encoding="utf-8")
        return lfpy("compare", name, "--twelf", "a twelf/twelf-server", *options, cwd=tmp_path)

    run.folder = server.parent
    return run


def saying(text, status="OK"):
    return f"cat <<'END'\n{text}\n%% {status} %%\nEND\n"


def test_agreement(compare):
    done = compare(NAT, ECHO)
    assert done.returncode == 0
    assert done.stdout.endswith("agree: the same verdict, 3 declarations compared, 0 differences\n")


def test_a_different_type(compare):
    text = NAT + "p : nat -> type.\n"
    done = compare(text + "c : p _.", saying(text + "c : p z."), "--json")
    (found,) = json.loads(done.stdout)["differences"]
    assert done.returncode == 1
    assert (found["file"], found["line"], found["part"]) == ("a.elf", 6, "type")
    assert (found["lfpy"], found["twelf"]) == ("c : {X1:nat} p X1.", "c : p z.")


def test_different_verdicts(compare):
    done = compare("λ : type. c : λ.", saying("λ : type.\n0.elf:1.16-1.18 Error: \nNo", "ABORT"))
    assert done.returncode == 1
    assert "\n  a.elf:1:15: No\ndisagree: different verdicts, 1 declaration compared" in done.stdout


@pytest.mark.parametrize(("line", "status"), [(1, 1), (2, 0), (3, 0)])
def test_first_errors_must_be_in_one_declaration(compare, line, status):
    refusal = saying(f"0.elf:{line}.1-{line}.2 Error: \nUndeclared", "ABORT")
    assert compare("a : type.\nc :\n b.", refusal).returncode == status


def test_an_error_that_trustme_swallows_is_not_the_first(compare):
    said = "[%trustme ...\n0.elf:1.14-1.15 Error: \nOne\n%]\n0.elf:2.5-2.6 Error: \nTwo"
    done = compare("%trustme c : a.\nd : b.", saying(said, "ABORT"), "--unsafe", "--json")
    assert json.loads(done.stdout)["twelf"]["error"]["message"] == "Two"
    assert "set unsafe true" in (compare.folder / "commands").read_text()
    assert done.returncode == 0


def test_twelf_gets_plain_text_and_never_a_name(compare):
    data = "λ : type.\r\n".encode("utf-16")
    assert compare(data, ECHO, name="my file\nOS.exit\n.elf").returncode == 0
    assert (compare.folder / "loaded").read_bytes() == "λ : type.\n".encode()
    commands = (compare.folder / "commands").read_text().splitlines()
    assert {line for line in commands if not line.startswith("set ")} == {"make all.cfg"}


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 'out of memory'; exit 3", "Twelf crashed, with status 3: out of memory"),
        ("kill -9 $$", "Twelf crashed, with signal 9"),
        ("exit 0", "Twelf stopped before it gave a verdict"),
        (saying("Uncaught exception: Match", "ABORT"), "Twelf crashed on this input"),
    ],
)
def test_a_crash(compare, script, message):
    done = compare(NAT, script)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"lfpy: error: {message}")


def test_a_hang_is_ended_with_all_that_it_started(compare):
    # Reading the pipe ends only when the child that holds it open is gone.
    os.mkfifo(compare.folder / "pipe")
    with subprocess.Popen(["cat", compare.folder / "pipe"]) as reader:
        try:
            done = compare(NAT, 'sleep 600 > "$HERE/pipe" & wait', "--timeout", "2", "--json")
            assert reader.wait(60) == 0
        finally:
            reader.kill()
    assert done.returncode == 2
    assert json.loads(done.stdout)["problem"].startswith("Twelf gave no answer in 2 s")


def test_where_twelf_is_looked_for(compare, tmp_path):
    compare(NAT, ECHO)
    plain = {key: value for key, value in os.environ.items() if key != "TWELF_SERVER"}

    def run(**variables):
        return lfpy("compare", "a.elf", cwd=tmp_path, env=plain | variables)

    assert run(TWELF_SERVER=str(compare.folder / "twelf-server")).returncode == 0
    assert run(PATH=f"{compare.folder}{os.pathsep}{os.defpath}").returncode == 0
    missing = run(PATH=str(tmp_path))
    assert missing.returncode == 2
    assert "cannot run Twelf as `twelf-server`: it was not found" in missing.stderr

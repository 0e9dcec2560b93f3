"""The smoke test of a wheel: `python try_install.py compiled`, or `interpreted`."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

MINI_LIST = Path(__file__).resolve().parents[2] / "signatures" / "mini-list"
NAT = "nat : type. z : nat. s : nat -> nat.\n"
PARTIAL = "p : nat -> type. p/z : p z. %mode p +N. %worlds () (p _). %total N (p N).\n"


def lfpy(*arguments, input=""):
    """The installed script, away from the source tree."""
    program = shutil.which("lfpy", path=sysconfig.get_path("scripts"))
    assert program is not None, "lfpy is not installed"
    options = {"cwd": tempfile.gettempdir(), "stdout": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.run([program, *arguments], input=input, timeout=600, **options).stdout


def check(path, input=""):
    return json.loads(lfpy("check", "--json", "--no-cache", str(path), input=input))


def main(build):
    version = lfpy("--version")
    assert f"({build})" in version, version
    report = check(MINI_LIST)
    assert report["ok"] and report["proved"] and not report["unproved"], report
    refused = check("-", NAT + PARTIAL)
    assert [error["kind"] for error in refused["diagnostics"]] == ["coverage"], refused
    # Compiled code that outgrows its stack dies without a word.
    deep = check("-", f"{NAT}deep = {'s (' * 5000}z{')' * 5000}.")
    assert deep["ok"], deep
    print(f"{version.strip()} proves the {report['proved']} theorems of Mini-List")


if __name__ == "__main__":
    main(sys.argv[1])

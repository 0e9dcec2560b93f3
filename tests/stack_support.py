"""Commands that run lfpy with less stack than it would like."""

import sys

import pytest

REFUSING = """
import _thread
real = _thread.stack_size
def stack_size(size=0):
    if size >= {} * 2**20:
        raise ValueError("size not valid")
    return real(size)
_thread.stack_size = stack_size
"""
WITHOUT_THREADS = """
import _thread
def refuse(*_):
    raise RuntimeError("can't start new thread")
_thread.start_new_thread = refuse
"""
BOUNDED = "import resource\nresource.setrlimit(resource.RLIMIT_AS, ({0} * 1024, {0} * 1024))\n"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces `ulimit -v`")


def command(setting, *arguments):
    program = f"{setting}\nfrom lfpy.cli.main import main\nmain()"
    return [sys.executable, "-c", program, *map(str, arguments)]

"""Runs lfpy in a process that looks like one of Windows or macOS.

As a script, it takes the system, some statements that add to the imitation, and a command's words.
"""

import builtins
import ctypes
import errno
import io
import os
import runpy
import select
import selectors
import shutil
import signal
import subprocess
import sys
import threading
import types
import unicodedata

UNIX_ONLY = {
    os: "fork killpg chown getuid geteuid sched_getaffinity set_blocking mkfifo WNOHANG",
    signal: "SIGKILL SIGHUP SIGPIPE SIGALRM SIGCHLD alarm setitimer",
    select: "poll epoll",
}


def command(system, *arguments, setup="", module="lfpy"):
    script = f"{setup}\nrunpy.run_module({module!r}, run_name='__main__')"
    return [sys.executable, __file__, system, script, *map(str, arguments)]


def run_on(system, folder, *arguments, setup="", module="lfpy", **options):
    """The output is left as bytes, since its encoding is part of what is tested."""
    words = command(system, *arguments, setup=setup, module=module)
    return subprocess.run(words, cwd=folder, capture_output=True, timeout=120, **options)


def windows():
    for module, names in UNIX_ONLY.items():
        for name in names.split():
            vars(module).pop(name, None)
    for name in ("resource", "fcntl", "termios", "pwd"):
        sys.modules[name] = None
    shutil.sys = types.SimpleNamespace(**vars(sys))  # It would look for `_winapi`.
    sys.platform = "win32"
    subprocess.Popen.kill = subprocess.Popen.terminate
    sys.modules["msvcrt"] = types.SimpleNamespace(get_osfhandle=lambda descriptor: descriptor)
    ctypes.WinDLL = lambda name: CONSOLE
    os.fsdecode = lambda name: name.decode() if isinstance(name, bytes) else os.fspath(name)
    encoding = os.environ.get("PYTHONIOENCODING") or "cp1252"
    sys.stdin = io.TextIOWrapper(io.BufferedReader(_Stream(0, "r")), encoding)
    sys.stdout, sys.stderr = [
        io.TextIOWrapper(io.BufferedWriter(_Stream(at, "w")), encoding, newline="\r\n")
        for at in (1, 2)
    ]
    threading.Thread.join = _without_interrupts(threading.Thread.join)


class _Console:
    """The part of kernel32 that tells a console from another device."""

    mode = None  # `None` if the streams are no console.
    allowed = 0x0007
    is_device = False

    def GetConsoleMode(self, handle, mode):  # noqa: N802
        mode.contents.value = self.mode or 0
        return self.mode is not None

    def SetConsoleMode(self, handle, mode):  # noqa: N802
        if mode & ~self.allowed:
            return False
        self.mode = mode
        return True


CONSOLE = _Console()


class _Stream(io.FileIO):
    def isatty(self):
        return CONSOLE.is_device or CONSOLE.mode is not None

    def write(self, data):
        # A console shows an escape that it does not obey as an arrow.
        is_raw = CONSOLE.mode is not None and not CONSOLE.mode & 0x0004
        try:
            if not is_raw:
                return super().write(data)
            super().write(bytes(data).replace(b"\x1b", "←".encode()))
            return len(data)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None


def _without_interrupts(wait):
    def waiting(*arguments):
        seen = []
        handler = signal.signal(signal.SIGINT, lambda *_: seen.append(True))
        wait(*arguments)
        signal.signal(signal.SIGINT, handler)
        if seen:
            signal.raise_signal(signal.SIGINT)

    return waiting


def hold_files(times):
    """The next `times` replacements meet a file that another program has open."""
    refusals, replace = iter(range(times)), os.replace

    def replacing(new, old):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied", new)
        replace(new, old)

    os.replace = replacing


def macos():
    sys.platform = "darwin"
    vars(os).pop("sched_getaffinity", None)
    for name in ("poll", "epoll"):
        vars(select).pop(name, None)
    selectors.DefaultSelector = selectors.SelectSelector


def ignore_case():
    """As on the default volumes of macOS, a name keeps its spelling, and any spelling finds it."""
    listdir = os.listdir

    def folded(name):
        return unicodedata.normalize("NFD", name).lower()

    def stored(path):
        if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
            return path
        folder, name = os.path.split(os.path.abspath(path))
        if not name:
            return folder
        folder = stored(folder)
        try:
            name = next((n for n in listdir(folder) if folded(n) == folded(name)), name)
        except OSError:
            return path
        return os.path.join(folder, name)

    for module, name in [(os, "stat"), (os, "lstat"), (os, "unlink"), (builtins, "open")]:
        call = getattr(module, name)
        setattr(module, name, lambda path, *a, call=call, **k: call(stored(path), *a, **k))
    os.replace = lambda new, old, replace=os.replace: replace(stored(new), stored(old))


if __name__ == "__main__":
    del sys.path[0]  # tests/totality would shadow the package.
    system, script = sys.argv.pop(1), sys.argv.pop(1)
    {"windows": windows, "macos": macos}[system]()
    exec(script, globals() | {"runpy": runpy})

"""Having a Twelf server load some sources.

Twelf gets UTF-8 copies with numbers for names. So it can read whatever lfpy can, and nothing that
a user chose is ever part of a command.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from lfpy.syntax.source import Source

MAX_OUTPUT_BYTES = 1 << 30

_STATUS = re.compile(r"%% (OK|ABORT) %%$", re.MULTILINE)
_PLACE = re.compile(r"(\d+)\.elf:(\d+)\.(\d+)(?:-\d+\.\d+)? Error: *")
_PROGRESS = re.compile(r"\[(?:Opening|Closing) file \S+\]")
_CRASH = re.compile(r"^(?:Uncaught|Unrecognized) exception.*", re.MULTILINE)
_TRUSTED = re.compile(r"\[%trustme \.\.\..*?^%\]$", re.MULTILINE | re.DOTALL)


class TwelfError(Exception):
    """Twelf gave no verdict. The message says why."""


@dataclass(frozen=True)
class Refusal:
    """Twelf's first error. `source` is `None` if it names no place."""

    message: str
    source: Source | None = None
    line: int = 1
    column: int = 1


@dataclass(frozen=True)
class Answer:
    refusal: Refusal | None
    seconds: float  # Of a load that prints nothing.
    echo: str  # What a second load prints: each declaration, with its implicit arguments.


def find_program(given: str | None) -> str:
    name = given or os.environ.get("TWELF_SERVER") or "twelf-server"
    # On Windows, Twelf's `bin` may hold a shell script beside the .bat file of the same name.
    for suffix in (".exe", ".bat", ".cmd", "") if sys.platform == "win32" else ("",):
        found = shutil.which(name + suffix)
        if found is not None:
            return os.path.abspath(found)
    problem = "it is not an executable file" if os.path.exists(name) else "it was not found"
    advice = "name Twelf's `twelf-server` program with `--twelf` or `TWELF_SERVER`"
    raise TwelfError(f"cannot run Twelf as `{name}`: {problem}; {advice}")


def ask(program: str, sources: Sequence[Source], unsafe: bool, timeout: float) -> Answer:
    folder = tempfile.mkdtemp(prefix="lfpy-")
    try:
        for number, source in enumerate(sources):
            Path(folder, f"{number}.elf").write_bytes(source.text.encode())
        Path(folder, "all.cfg").write_bytes(b"".join(b"%d.elf\n" % n for n in range(len(sources))))
        safety = f"set unsafe {str(unsafe).lower()}"
        started = time.perf_counter()
        is_accepted, said = _load(program, folder, [safety, "set chatter 2"], timeout)
        seconds = time.perf_counter() - started
        printing = ["set chatter 3", "set Print.implicit true", "set Print.width 1000000000"]
        echo = _load(program, folder, [safety, *printing], timeout)[1]
    finally:
        # Windows cannot remove a folder in which a process is still ending.
        shutil.rmtree(folder, ignore_errors=True)
    return Answer(None if is_accepted else _refusal(said, echo, sources), seconds, echo)


def _load(program: str, folder: str, settings: list[str], timeout: float) -> tuple[bool, str]:
    """Whether Twelf accepts the copies in `folder`, and what it prints as it loads them."""
    commands = [*settings, "make all.cfg"]
    status, output = _run(program, folder, "".join(f"{c}\n" for c in commands), timeout)
    replies = list(_STATUS.finditer(output))
    last_words = "".join(f": {line[:200]}" for line in output.strip().split("\n")[-1:] if line)
    if status != 0:
        how = f"signal {-status}" if status < 0 else f"status {status}"
        raise TwelfError(f"Twelf crashed, with {how}{last_words}")
    if not replies:
        raise TwelfError(f"`{program}` does not answer as a Twelf server does{last_words}")
    # The server greets with a reply of its own.
    if len(replies) <= len(commands):
        raise TwelfError(f"Twelf stopped before it gave a verdict{last_words}")
    for setting, reply in zip(settings, replies[1:], strict=False):
        if reply[1] != "OK":
            raise TwelfError(f"Twelf refused the command `{setting}`")
    said = output[replies[len(settings)].end() : replies[-1].start()]
    is_accepted = replies[-1][1] == "OK"
    crash = None if is_accepted else _CRASH.search(said)
    if crash is not None:
        raise TwelfError(f"Twelf crashed on this input: {crash[0][:200]}")
    return is_accepted, said


def _run(program: str, folder: str, commands: str, timeout: float) -> tuple[int, str]:
    script = Path(folder, "commands")
    script.write_bytes(commands.encode())
    try:
        with script.open("rb") as input:
            # The program is usually a script; a group of its own lets us end what it starts.
            process = subprocess.Popen(
                [program],
                bufsize=0,
                stdin=input,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                cwd=folder,
                start_new_session=True,
            )
    except OSError as problem:
        raise TwelfError(f"cannot run Twelf as `{program}`: {problem.strerror}") from None
    output = bytearray()
    deadline = time.monotonic() + timeout
    try:
        reader = threading.Thread(target=_collect, args=(process.stdout, output), daemon=True)
        reader.start()
        while reader.is_alive() and time.monotonic() < deadline:
            reader.join(0.1)  # On Windows, Ctrl-C does not end this wait.
        if len(output) > MAX_OUTPUT_BYTES:
            raise TwelfError(f"Twelf printed over {MAX_OUTPUT_BYTES >> 20} MiB, and was stopped")
        if reader.is_alive():
            raise subprocess.TimeoutExpired(program, timeout)
        status = process.wait(max(deadline - time.monotonic(), 0.1))
    except subprocess.TimeoutExpired:
        message = f"Twelf gave no answer in {timeout:g} s, and was stopped"
        raise TwelfError(f"{message}; `--timeout` allows it longer") from None
    finally:
        _stop(process)
    return status, output.decode(errors="replace").replace("\r\n", "\n")


def _collect(stream: IO[bytes], output: bytearray) -> None:
    with stream:
        while len(output) <= MAX_OUTPUT_BYTES and (chunk := stream.read(1 << 16)):
            output += chunk


def _stop(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None:
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                # To end a .bat file's interpreter alone would leave Twelf running.
                tool = os.path.join(os.environ.get("SYSTEMROOT", ""), "System32", "taskkill.exe")
                subprocess.run([tool, "/F", "/T", "/PID", str(process.pid)], capture_output=True)
            else:
                os.killpg(process.pid, signal.SIGKILL)
        with contextlib.suppress(OSError):
            process.kill()
        process.wait()


def _refusal(said: str, echo: str, sources: Sequence[Source]) -> Refusal:
    # Only the echo marks the errors that `%trustme` swallows.
    swallowed = sum(len(_PLACE.findall(text)) for text in _TRUSTED.findall(echo))
    places = [place for place in _PLACE.finditer(said) if int(place[1]) < len(sources)][swallowed:]
    if not places:
        messages = [_tidy(text) for text in _PROGRESS.split(said)]
        message = next(filter(None, reversed(messages)), "no message")
        names = {f"{number}.elf": source.path for number, source in enumerate(sources)}
        copy, colon, rest = message.partition(":")
        return Refusal(f"{names[copy]}: {rest}" if colon and copy in names else message)
    first = places[0]
    message = _tidy(said[first.end() : places[1].start() if places[1:] else None])
    source = sources[int(first[1])]
    line = min(max(int(first[2]), 1), len(source.line_starts()))
    # Twelf counts columns in bytes.
    before = source.line(line).encode()[: max(int(first[3]) - 1, 0)]
    return Refusal(message, source, line, len(before.decode(errors="ignore")) + 1)


def _tidy(message: str) -> str:
    lines = [line.rstrip() for line in _PROGRESS.sub("", message).split("\n")]
    return "\n".join(line for line in lines if line)

"""How long the language server takes to report on an edit, against Twelf's time for a full load.

    python benchmarks/editor_latency.py lfpy path/to/file.elf path/to/twelf-server

It opens the file and edits a clause from the middle of it, in the buffer only. Before each edit it
waits until the whole development is checked, so each edit has all later work to roll back.
"""

from __future__ import annotations

import argparse
import json
import re
import shlex
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from lfpy.loader.configurations import Finder

Message = dict[str, Any]


class Client:
    """Just enough of an editor, for one file."""

    def __init__(self, command: list[str], file: Path) -> None:
        self.process = subprocess.Popen(
            [*command, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=file.parent
        )
        self.uri = file.as_uri()
        self.version = 0
        self.diagnostics: list[Message] = []
        capabilities = {"window": {"workDoneProgress": True}}
        self.request("initialize", {"processId": None, "capabilities": capabilities})
        self.send(method="initialized", params={})

    def send(self, **message: object) -> None:
        assert self.process.stdin is not None
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def wait_for(self, is_wanted: Callable[[Message], bool]) -> Message:
        assert self.process.stdout is not None
        while True:
            length = 0
            while header := self.process.stdout.readline().strip():
                if header.startswith(b"Content-Length:"):
                    length = int(header.split()[1])
            if not length:
                sys.exit("the language server has ended")
            message: Message = json.loads(self.process.stdout.read(length))
            if "id" in message and "method" in message:
                self.send(id=message["id"], result=None)
            if self.is_report(message):
                self.diagnostics = message["params"]["diagnostics"]
            if is_wanted(message):
                return message

    def request(self, method: str, params: object) -> Any:
        self.send(id=method, method=method, params=params)
        return self.wait_for(lambda message: message.get("id") == method)["result"]

    def is_report(self, message: Message) -> bool:
        params = message.get("params") or {}
        return params.get("uri") == self.uri and params.get("version") == self.version

    def open(self, text: str) -> None:
        document = {"uri": self.uri, "languageId": "twelf", "version": 0, "text": text}
        self.send(method="textDocument/didOpen", params={"textDocument": document})
        self.settle()

    def change(self, text: str) -> None:
        self.version += 1
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.send(method="textDocument/didChange", params=params)

    def settle(self) -> None:
        self.wait_for(_ends_check)

    def time_error(self, text: str, kind: str) -> float | None:
        """Seconds from the edit to a diagnostic of `kind`; `None` if the check ends without one."""
        started = time.perf_counter()
        self.change(text)
        message = self.wait_for(
            lambda message: (
                _ends_check(message)
                or (self.is_report(message) and any(d["code"] == kind for d in self.diagnostics))
            )
        )
        seconds = time.perf_counter() - started
        if _ends_check(message):
            self.change(text)  # So that a check is under way in either case.
            return None
        return seconds

    def close(self) -> None:
        self.request("shutdown", None)
        self.send(method="exit")
        self.process.wait()


def _ends_check(message: Message) -> bool:
    return message.get("method") == "$/progress" and message["params"]["value"]["kind"] == "end"


def middle_clauses(text: str) -> Iterator[re.Match[str]]:
    """Clauses with a subgoal, nearest to the middle first. The group is the subgoal's arrow."""
    found = re.finditer(r"^[^\s%:.(){}\[\]]+\s*:[^.%]*?(<-)[^.%]*\.", text, re.MULTILINE)
    yield from sorted(found, key=lambda clause: abs(clause.start() - len(text) // 2))


def time_twelf(server: str, path: str) -> float:
    command = "make" if path.endswith(".cfg") else "loadFile"
    started = time.perf_counter()
    script = f"set chatter 0\n{command} {path}\n"
    result = subprocess.run([server], input=script, capture_output=True, text=True, check=True)
    if "%% ABORT %%" in result.stdout:
        sys.exit(f"Twelf does not load {path}:\n{result.stdout}")
    return time.perf_counter() - started


def measure(client: Client, text: str, rounds: int) -> dict[str, list[float]]:
    for clause in middle_clauses(text):
        before, after = text[: clause.start()], text[clause.end() :]
        mistyped = f"{text[: clause.end(1)]} type {text[clause.end(1) :]}"
        edits = {"type": mistyped, "coverage": before + after}
        seconds: dict[str, list[float]] = {kind: [] for kind in edits}
        for kind in [*edits] * rounds:
            latency = client.time_error(edits[kind], kind)
            client.change(text)
            client.settle()
            if client.diagnostics:
                sys.exit("the diagnostics stay after the edit is undone")
            if latency is None:
                break  # The clause is redundant, or no theorem in this file needs it.
            seconds[kind].append(latency)
        else:
            print(f"clause at line {before.count(chr(10)) + 1}, {rounds} edits of each kind")
            return seconds
    sys.exit("the file has no clause with a subgoal that one of its theorems needs")


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("lfpy", help="the lfpy command")
    parser.add_argument("file", type=Path, help="a source file without errors")
    parser.add_argument("twelf", help="Twelf's twelf-server")
    parser.add_argument("--rounds", type=int, default=5, help="edits of each kind (default 5)")
    arguments = parser.parse_args()
    file = arguments.file.resolve()
    text = file.read_text(encoding="utf-8")
    command = shlex.split(arguments.lfpy)
    command[0] = str(Path(command[0]).absolute()) if Path(command[0]).is_file() else command[0]
    client = Client(command, file)
    client.open(text)
    if client.diagnostics:
        sys.exit(f"{file} has diagnostics before any edit")
    seconds = measure(client, text, arguments.rounds)
    client.close()
    configuration = Finder({}).find(str(file)).path
    runs = min(3, arguments.rounds)
    full = statistics.median(time_twelf(arguments.twelf, configuration) for _ in range(runs))
    print(f"Twelf's full load of {configuration}: {full:.2f} s")
    edits = {"type": "clause made ill-typed", "coverage": "clause deleted, error at its %total"}
    for kind, label in edits.items():
        median, worst = statistics.median(seconds[kind]), max(seconds[kind])
        print(f"{label}: median {median:.3f} s, worst {worst:.3f} s, ratio {median / full:.4f}")


if __name__ == "__main__":
    main()

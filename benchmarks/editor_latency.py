"""How long the language server takes to report on an edit, against Twelf's time for a full load.

    python benchmarks/editor_latency.py lfpy path/to/file.elf path/to/twelf-server

It opens the file and edits a clause from the middle of it, in the buffer only. Before each edit it
waits until the whole development is checked, so each edit has all later work to roll back.

It then leaves the last argument of a clause's head open. It asks for that goal by hover, and for
the split of a variable by a code action: at once after the edit, and again when all is checked.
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
from itertools import islice
from pathlib import Path
from typing import Any

from lfpy.loader.configurations import Finder

MAX_CLAUSES = 20  # That are tried for a goal and a split.

Message = dict[str, Any]


class Client:
    """Just enough of an editor, for one file."""

    def __init__(self, command: list[str], file: Path) -> None:
        self.process = subprocess.Popen(
            [*command, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=file.parent
        )
        self.uri = file.as_uri()
        self.version = 0
        self.is_checking = True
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
            self.is_checking = self.is_checking and not _ends_check(message)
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
        self.is_checking = True
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [{"text": text}]}
        self.send(method="textDocument/didChange", params=params)

    def settle(self) -> None:
        if self.is_checking:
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

    def time_answer(self, method: str, text: str, offset: int, edits: bool) -> tuple[float, str]:
        """Seconds to the answer about `offset`, from an edit to `text` if `edits`; and its JSON."""
        before = text[:offset]
        column = len(before.rpartition("\n")[2].encode("utf-16-le")) // 2
        at = {"line": before.count("\n"), "character": column}
        params: Message = {"textDocument": {"uri": self.uri}, "position": at}
        params |= {"range": {"start": at, "end": at}, "context": {"diagnostics": []}}
        started = time.perf_counter()
        if edits:
            self.change(text)
        answer = self.request(f"textDocument/{method}", params)
        return time.perf_counter() - started, json.dumps(answer)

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


def opened_clauses(text: str) -> Iterator[tuple[str, int, list[int]]]:
    """The text with `_` for a head's last argument, its offset, and those of the variables."""
    for clause in middle_clauses(text):
        start = text.index(":", clause.start()) + 1
        head = text[start : clause.start(1)].rstrip()
        last, depth = len(head), 0
        while last and (depth or not head[last - 1].isspace()):
            last -= 1
            depth += (head[last] == ")") - (head[last] == "(")
        names = re.finditer(r"(?<=[\s(])[A-Z]", head[:last])
        opened = f"{text[: start + last]}_{text[start + len(head) :]}"
        yield opened, start + last, [start + name.start() for name in names][::-1]


def measure_goals(client: Client, text: str, rounds: int) -> dict[str, list[float]]:
    for opened, goal, variables in islice(opened_clauses(text), MAX_CLAUSES):
        if "open goal" not in client.time_answer("hover", opened, goal, True)[1]:
            continue
        for variable in variables:
            if "Split" in client.time_answer("codeAction", opened, variable, False)[1]:
                print(f"goal and split at line {opened.count(chr(10), 0, goal) + 1}")
                return _time_goal(client, text, opened, (goal, variable), rounds)
    print("no clause near the middle has an output to leave open and a variable to split")
    return {}


def _time_goal(
    client: Client, text: str, opened: str, offsets: tuple[int, int], rounds: int
) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {}
    requests = [("goal", "hover", "open goal"), ("split", "codeAction", "Split")]
    for (name, method, sign), offset in [*zip(requests, offsets, strict=True)] * rounds:
        client.settle()
        client.change(text)
        for moment, edits in (("from the edit", True), ("when all is checked", False)):
            client.settle()
            latency, answer = client.time_answer(method, opened, offset, edits)
            if sign not in answer:
                sys.exit(f"the {name} is not in the answer {answer}")
            seconds.setdefault(f"{name}, {moment}", []).append(latency)
    return seconds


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
    goals = measure_goals(client, text, arguments.rounds)
    client.close()
    configuration = Finder({}).find(str(file)).path
    runs = min(3, arguments.rounds)
    full = statistics.median(time_twelf(arguments.twelf, configuration) for _ in range(runs))
    print(f"Twelf's full load of {configuration}: {full:.2f} s")
    edits = {"type": "clause made ill-typed", "coverage": "clause deleted, error at its %total"}
    for label, times in ({label: seconds[kind] for kind, label in edits.items()} | goals).items():
        median, worst = statistics.median(times), max(times)
        print(f"{label}: median {median:.3f} s, worst {worst:.3f} s, ratio {median / full:.4f}")


if __name__ == "__main__":
    main()

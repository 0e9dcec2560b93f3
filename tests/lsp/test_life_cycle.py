"""The language server starts, ends and fails as the protocol says, and never in silence."""

import json
import subprocess
import tempfile

import pytest
from stack_support import BOUNDED, REFUSING, command, on_linux


class Client:
    """Speaks to `lfpy lsp` with none of a library's manners."""

    def __init__(self, setting=""):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.server = subprocess.Popen(command(setting, "lsp"), cwd=tempfile.gettempdir(), **pipes)

    def __enter__(self):
        return self

    def __exit__(self, *problem):
        self.server.kill()
        self.server.communicate()

    def send(self, method, params=None, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self, is_wanted):
        while True:
            length = int(self.server.stdout.readline().split()[1])
            while self.server.stdout.readline().strip():
                pass
            message = json.loads(self.server.stdout.read(length))
            if is_wanted(message):
                return message

    def ask(self, method, params=None):
        self.send(method, params, id=method)
        return self.receive(lambda message: message.get("id") == method)

    def open(self, text):
        document = {"uri": "untitled:a", "languageId": "twelf", "version": 1, "text": text}
        self.send("textDocument/didOpen", {"textDocument": document})

    def hover(self):
        place = {"textDocument": {"uri": "untitled:a"}, "position": {"line": 0, "character": 0}}
        return self.ask("textDocument/hover", place)


@pytest.mark.parametrize(
    "setting",
    [
        pytest.param(BOUNDED.format(400_000), id="ulimit -v 400000", marks=on_linux),
        pytest.param(REFUSING.format(1), id="no large stack"),
    ],
)
def test_the_language_server_answers_with_little_room(setting):
    with Client(setting) as client:
        client.ask("initialize", {"capabilities": {}})
        client.open("a : type.  c : b.")
        found = client.receive(lambda message: message.get("params", {}).get("diagnostics"))
        assert "`b`" in found["params"]["diagnostics"][0]["message"]
        assert "a : type" in client.hover()["result"]["contents"]["value"]


def test_the_language_server_ends_aloud_if_its_checker_does():
    setting = "from lfpy.lsp.worker import Worker\ndef run(_): raise MemoryError\nWorker.run = run"
    with Client(setting) as client:
        assert client.server.wait(300) == 1
        assert b"the checker has stopped: MemoryError" in client.server.stderr.read()


def test_requests_out_of_their_time_get_the_errors_of_the_specification():
    with Client() as client:
        assert client.hover()["error"]["code"] == -32002
        client.open("a : type.")  # It is dropped.
        assert "capabilities" in client.ask("initialize", {"capabilities": {}})["result"]
        assert client.hover()["result"] is None
        assert client.ask("initialize", {"capabilities": {}})["error"]["code"] == -32600
        assert client.ask("shutdown")["result"] is None
        assert client.hover()["error"]["code"] == -32600
        client.send("exit")
        assert client.server.wait(300) == 0


def test_exit_before_initialize_ends_the_language_server():
    with Client() as client:
        client.send("exit")
        assert client.server.wait(300) == 1

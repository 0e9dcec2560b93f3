"""Serves a site from memory, to this machine alone."""

from __future__ import annotations

import os
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

ADDRESS = "127.0.0.1"
# Not from `mimetypes`: on Windows that asks the registry, which may call a script plain text.
TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".txt": "text/plain; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
    ".wasm": "application/wasm",
    ".zip": "application/zip",
}


class Server(ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64  # A browser asks for many modules at once.
    allow_reuse_address = sys.platform != "win32"  # There it would share a port that is in use.

    def __init__(self, files: dict[str, bytes], port: int) -> None:
        super().__init__((ADDRESS, port), _Handler)
        self.files = files

    @property
    def url(self) -> str:
        return f"http://localhost:{self.server_address[1]}/"

    def handle_error(self, request: object, client_address: object) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # A browser may leave at any time.
            print(f"lfpy: warning: a request failed: {sys.exception()!r}", file=sys.stderr)


class _Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        self.wfile.write(self._send_head())

    def do_HEAD(self) -> None:
        self._send_head()

    def _send_head(self) -> bytes:
        name = self.path.partition("?")[0].removeprefix("/") or "index.html"
        # Another site could point a name of its own at this address, and read the files.
        if self.headers.get("Host", "").partition(":")[0] not in ("localhost", ADDRESS):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif name not in self.server.files:
            self.send_error(HTTPStatus.NOT_FOUND)
        else:
            content = self.server.files[name]
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", TYPES[os.path.splitext(name)[1]])
            self.send_header("Content-Length", str(len(content)))
            self.send_header("Cache-Control", "no-cache")
            self.end_headers()
            return content
        return b""

    def log_message(self, format: str, *args: object) -> None:
        pass

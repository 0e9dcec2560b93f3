"""One build of the site, a plain static host with it under a sub-path, and Chromium.

With LFPY_TEST_BROWSER set, as in CI, a missing tool fails these tests where it would skip them.
"""

import importlib.util
import os
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playground_support import Tab

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
FLAGS += ["--disable-background-networking", "--disable-component-update"]


def need(found, what):
    if not found:
        (pytest.fail if os.environ.get("LFPY_TEST_BROWSER") else pytest.skip)(f"needs {what}")
    return found


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A folder with the site in `www/class/lf`, and the `cache` that building it has filled."""
    need(importlib.util.find_spec("playwright"), "Playwright")
    need(shutil.which("npm"), "npm")
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "playground"
    try:
        folder.mkdir()
    except FileExistsError:  # Another of xdist's workers is building it.
        deadline = time.monotonic() + 600
        while not (folder / "done").exists() and time.monotonic() < deadline:
            time.sleep(0.1)
    else:
        command = [sys.executable, "-m", "lfpy", "playground", "-o", "www/class/lf"]
        environment = os.environ | {"LFPY_CACHE_DIR": str(folder / "cache")}
        try:
            subprocess.run(command, cwd=folder, env=environment, check=True, timeout=600)
        finally:
            (folder / "done").touch()
    assert (folder / "www/class/lf/index.html").exists()
    return folder


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Host(ThreadingHTTPServer):
    request_queue_size = 64

    def handle_error(self, *_):
        if not isinstance(sys.exception(), ConnectionError):  # A test may close its page early.
            raise


@pytest.fixture(scope="session")
def host(built):
    with Host(("127.0.0.1", 0), partial(Quiet, directory=built / "www")) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_address[1]}"
        server.shutdown()


# Playwright runs an event loop, which must be gone before the tests of other modules start theirs.
@pytest.fixture(scope="module")
def browser(built):
    from playwright.sync_api import sync_playwright

    chromium = need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture(scope="module")
def running(browser, host):
    """A tab whose checker has started. That takes seconds, so the tests of a module share it."""
    context = browser.new_context()
    tab = Tab(context, host).go()
    tab.verdict()
    yield tab
    context.close()


@pytest.fixture
def tab(running):
    yield running
    running.assert_quiet()


@pytest.fixture
def profile(browser):
    """A browser's storage of its own. Its pages get no checker, which storage does not need."""
    context = browser.new_context()
    context.add_init_script("window.Worker = class { postMessage() {} terminate() {} }")
    yield context
    context.close()


@pytest.fixture
def new_tab(profile, host):
    tabs = []

    def make(address="", **where):
        tabs.append(Tab(profile, host))
        return tabs[-1].go(address, **where)

    yield make
    for each in tabs:
        each.assert_quiet()

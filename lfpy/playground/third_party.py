"""Pyodide and CodeMirror: fetched by npm as `npm/package-lock.json` pins them, and then cached.

CodeMirror comes as ES modules, so no bundler is needed: each becomes one file of the site, and
its imports are pointed at the others.

Pyodide is the last with Python 3.12. Later ones free a chain of objects by recursion, and a few
thousand links, as a left-recursive search makes at once, overflow the browser's stack.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from lfpy.cache.storage import cache_folder
from lfpy.playground.examples import BuildError

PINS = Path(__file__).parent / "npm"
MODULES = {
    **{
        f"@codemirror/{name}": "dist/index.js"
        for name in ("autocomplete", "commands", "language", "lint", "search", "state")
    },
    "@codemirror/streamparser": "dist/index.js",
    "@codemirror/view": "dist/index.js",
    "@lezer/common": "dist/index.js",
    "@lezer/highlight": "dist/index.js",
    "@marijn/find-cluster-break": "src/index.js",
    "crelt": "index.js",
    "style-mod": "src/style-mod.js",
    "w3c-keyname": "index.js",
}
# By its name in the site. Some hosts do not know that a `.mjs` is JavaScript.
PYODIDE = {
    "pyodide.js": "pyodide.mjs",
    "pyodide.asm.js": "pyodide.asm.js",
    "pyodide.asm.wasm": "pyodide.asm.wasm",
    "pyodide-lock.json": "pyodide-lock.json",
    "python_stdlib.zip": "python_stdlib.zip",
}
_WANTED = [
    *(f"{package}/{file}" for package, main in MODULES.items() for file in (main, "LICENSE")),
    *(f"pyodide/{file}" for file in PYODIDE.values()),
]
_IMPORT = re.compile(rb"""^((?:import|export) [^\n]* from )['"]([^'"\n]+)['"]""", re.MULTILINE)
# Its package on npm holds no licence file.
_PYODIDE_NOTICE = """\
Pyodide is under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
It is here unchanged. Its source is at https://github.com/pyodide/pyodide

It contains CPython, copyright (c) 2001 Python Software Foundation, and the libraries that
CPython is built with. Their licences are at https://docs.python.org/3/license.html
It also contains the runtime of Emscripten, under the MIT licence:
https://github.com/emscripten-core/emscripten/blob/main/LICENSE
"""


def assets(announce: Callable[[str], None]) -> tuple[dict[str, bytes], dict[str, str]]:
    """The files for the site, and the licence of each package."""
    lock = (PINS / "package-lock.json").read_bytes()
    fetched = _cached(lock, announce)
    files = {name: fetched[f"pyodide/{file}"] for name, file in PYODIDE.items()}
    pins = json.loads(lock)["packages"]
    licences = {f"pyodide {pins['node_modules/pyodide']['version']}": _PYODIDE_NOTICE}
    for package, main in MODULES.items():
        files[_file_name(package)] = _IMPORT.sub(_local_import, fetched[f"{package}/{main}"])
        version = pins[f"node_modules/{package}"]["version"]
        licences[f"{package} {version}"] = fetched[f"{package}/LICENSE"].decode()
    return files, licences


def _file_name(package: str) -> str:
    return f"{package.lstrip('@').replace('/', '-')}.js"


def _local_import(found: re.Match[bytes]) -> bytes:
    package = found[2].decode()
    assert package in MODULES, f"the pinned packages also import {package}"
    return found[1] + f'"./{_file_name(package)}"'.encode()


def _cached(lock: bytes, announce: Callable[[str], None]) -> dict[str, bytes]:
    """One archive holds them all, so its checksums show any damage."""
    folder = cache_folder()
    archive = Path(folder, f"playground-{hashlib.sha256(lock).hexdigest()[:16]}.zip")
    if folder:
        # Damage may pass for a password or for any compression, each with errors of its own.
        with suppress(Exception), zipfile.ZipFile(archive) as kept:
            return {name: kept.read(name) for name in _WANTED}
    fetched = _fetch(announce)
    if folder:
        partial = archive.with_suffix(f".{os.urandom(4).hex()}")
        with suppress(OSError):  # Without a cache, the next build fetches them again.
            os.makedirs(folder, mode=0o700, exist_ok=True)
            try:
                with zipfile.ZipFile(partial, "x") as kept:
                    for name, content in fetched.items():
                        kept.writestr(name, content)
                os.replace(partial, archive)
            finally:
                partial.unlink(missing_ok=True)
    return fetched


def _fetch(announce: Callable[[str], None]) -> dict[str, bytes]:
    npm = shutil.which("npm")  # On Windows it is `npm.cmd`, which only this finds.
    if npm is None:
        raise BuildError(
            "the playground needs `npm`, to fetch Pyodide and CodeMirror once."
            " Install Node.js 18 or later, which comes with it, and run this again"
        )
    announce("fetching Pyodide and CodeMirror with npm")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name in ("package.json", "package-lock.json"):
            shutil.copyfile(PINS / name, Path(folder, name))
        command = [npm, "ci", "--ignore-scripts", "--no-audit", "--no-fund", "--no-bin-links"]
        try:
            done = subprocess.run(
                command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False
            )
            if done.returncode:
                said = done.stderr.decode(errors="replace").strip().splitlines()[:12]
                raise BuildError("npm could not fetch Pyodide and CodeMirror", *said)
            return {name: Path(folder, "node_modules", name).read_bytes() for name in _WANTED}
        except OSError as error:
            raise BuildError(f"npm could not fetch Pyodide and CodeMirror: {error}") from None

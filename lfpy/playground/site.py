"""The files of a site. They lie side by side, and name each other by relative addresses."""

from __future__ import annotations

import hashlib
import io
import json
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import asdict
from importlib import metadata, util
from pathlib import Path

import lfpy
from lfpy.playground import third_party
from lfpy.playground.examples import BuildError, Example

WEB = Path(__file__).parent / "web"
_NOT_FOR_THE_BROWSER = ("cli", "render", "twelf_server")


def contents(
    title: str, examples: list[Example], flags: list[str], announce: Callable[[str], None]
) -> dict[str, bytes]:
    files, licences = third_party.assets(announce)
    for path in sorted(WEB.iterdir()):
        if path.suffix in (".html", ".css", ".js", ".svg"):
            files[path.name] = path.read_bytes()
    python = _archive()
    # Named by its contents, so that no browser pairs a new page with a checker from its cache.
    archive = f"lfpy-{hashlib.sha256(python).hexdigest()[:12]}.zip"
    files[archive] = python
    description = {
        "title": title,
        "archive": archive,
        "flags": flags,
        "examples": [asdict(example) | {"digest": example.digest} for example in examples],
    }
    files["site.json"] = json.dumps(description).encode()
    licences = dict(map(_licence, ["lfpy-twelf", "mypy_extensions"])) | licences
    parts = [f"{name}\n{'=' * len(name)}\n\n{text.strip()}\n" for name, text in licences.items()]
    files["licences.txt"] = "\n\n".join(parts).encode("utf-8-sig")  # A host may name no encoding.
    return files


def _sources() -> Iterator[tuple[str, Path]]:
    """Found by their folder, since a compiled module's `__file__` may name no file."""
    root = Path(lfpy.__file__).parent.parent
    for package in ("lfpy", "totality"):
        for path in sorted((root / package).rglob("*.py")):
            name = path.relative_to(root)
            if name.parts[1] not in _NOT_FOR_THE_BROWSER:
                yield name.as_posix(), path
    helper = util.find_spec("mypy_extensions")
    assert helper is not None and helper.origin is not None, "lfpy imports it"
    yield "mypy_extensions.py", Path(helper.origin)


def _archive() -> bytes:
    """It has no dates, so the same sources give the same bytes."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, path in _sources():
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes(), zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _licence(name: str) -> tuple[str, str]:
    for found in metadata.distributions(name=name):
        for file in found.files or []:
            if file.name.startswith("LICENSE") and Path(str(file.locate())).is_file():
                return f"{name} {found.version}", file.read_text("utf-8")
    raise BuildError(f"the licence of `{name}` is not installed, and the site must hold it")

"""What a site opens on: the tutorial and the gallery, or a teacher's own files."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lfpy.loader.files import CONFIGURATION, sources
from lfpy.syntax.decoding import decode
from lfpy.syntax.source import Source

TUTORIALS = {
    "tutorial": "Numbers and a first theorem",
    "tutorial-binders": "Binders and type safety",
}
_FIRST_BLOCK = re.compile(r"^```twelf\n(% (\S+\.elf)\n.*?)^```$", re.MULTILINE | re.DOTALL)


class BuildError(Exception):
    """The site cannot be built. Its arguments are the lines of a message that says why."""


@dataclass
class Example:
    """A student's saved work is filed under `id`, so that must outlast a new build."""

    id: str
    title: str
    group: str
    files: list[dict[str, str]]  # The `name` and `text` of each, in the order of loading.
    guide: str = ""  # In Markdown.
    extended: bool = False

    @property
    def digest(self) -> str:
        """By this the page sees that an exercise has changed since a student began."""
        return hashlib.sha256(json.dumps([self.files, self.extended]).encode()).hexdigest()[:16]


def built_in() -> list[Example]:
    root = _root()
    examples = []
    for name, title in TUTORIALS.items():
        guide = _text(root / "docs" / f"{name}.md")
        start = _FIRST_BLOCK.search(guide)
        assert start is not None, "a tutorial begins a file"
        files = [{"name": start[2], "text": start[1]}]
        examples.append(Example(name, title, "Tutorial", files, guide))
    gallery = root / "signatures"
    for folder in sorted(path.parent for path in gallery.rglob(CONFIGURATION)):
        examples.append(_development(folder, folder.relative_to(gallery).as_posix(), "Gallery"))
    return examples


def _root() -> Path:
    """A wheel has a copy in this package, and a checkout has the folders beside `lfpy`."""
    here = Path(__file__).parent
    for root in (here / "examples", here.parent.parent):
        if (root / "signatures").is_dir() and (root / "docs" / "tutorial.md").is_file():
            return root
    raise BuildError("this install of lfpy lacks the tutorial and the gallery; give a PATH")


def given(paths: Sequence[str]) -> list[Example]:
    """One for each path. A file that cannot be read raises `RejectedError`."""
    unique = {os.path.abspath(path): Path(path) for path in paths}
    parts = [_name_parts(Path(whole)) for whole in unique]
    return [
        _development(path, name, "Exercises")
        for path, name in zip(unique.values(), _short_names(parts), strict=True)
    ]


def _name_parts(path: Path) -> tuple[str, ...]:
    path = path.parent if path.name == CONFIGURATION else path
    return (*path.parts[1:-1], path.name.removesuffix(".elf") or "exercise")


def _short_names(paths: list[tuple[str, ...]]) -> list[str]:
    """The last part of each path, and as many before it as tell it from the others."""
    names = []
    for parts in paths:
        for count in range(1, len(parts) + 1):
            if Counter(other[-count:] for other in paths)[parts[-count:]] == 1:
                names.append("/".join(parts[-count:]))
                break
        else:
            raise BuildError(f"two of the paths would both be called `{parts[-1]}`")
    return names


def _development(path: Path, name: str, group: str) -> Example:
    # `Path` shortens `./-` to the name of standard input.
    found = list(sources([os.path.join(".", path) if str(path) == "-" else str(path)]))
    if not found:
        raise BuildError(f"`{path}` lists no file")
    is_folder = path.is_dir() or path.name == CONFIGURATION
    folder = path if path.is_dir() else path.parent
    guide = folder / "README.md" if is_folder else path.with_suffix(".md")
    files = [
        {"name": name, "text": source.text}
        for name, source in zip(_file_names(found, folder), found, strict=True)
    ]
    extended = any(source.is_listed_as_extended for source in found)
    return Example(name, name, group, files, _text(guide) if guide.is_file() else "", extended)


def _file_names(found: list[Source], folder: Path) -> list[str]:
    """As from `folder`. A file outside it gives away no more of its path than it must."""
    base = Path(os.path.abspath(folder))
    paths = [Path(os.path.abspath(source.path)) for source in found]
    names: list[str] = []
    for path in paths:
        parts = path.relative_to(base).parts if path.is_relative_to(base) else path.parts[1:][-2:]
        name = "/".join(parts)
        while name in names:
            name = f"other/{name}"
        names.append(name)
    return names


def _text(path: Path) -> str:
    return decode(str(path), path.read_bytes()).text

"""The examples of some pages, carried out from top to bottom.

A `twelf` block that starts with `% NAME.elf` begins that file, and any other extends the current
one. A `diff` block edits it. If that starts with `@@ TITLE @@`, the edit must be the code action
of that title. A `console` block is a command and its output, where a line after `?- ` is an entry
at the prompt. Running this file as a script writes the outputs into the pages.
"""

import contextlib
import gc
import io
import re
import tempfile
from pathlib import Path
from unittest import mock

import pytest

from lfpy.cli import main
from lfpy.explain.tools.source_text import edited_text, words
from lfpy.goals.actions import rewrites
from lfpy.goals.sites import Site
from lfpy.loader.files import sources
from lfpy.loader.session import Session
from lfpy.running.stack import run_deep
from lfpy.syntax.source import Span

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["errors.md", "goals.md", "soundness.md", "tutorial.md", "tutorial-binders.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SECONDS = re.compile(r"[0-9.]+ s$", re.MULTILINE)


class Keyboard(io.StringIO):
    """Shows each entry as it is read, as a terminal would."""

    def __next__(self):
        entry = super().__next__()
        print(f"?- {entry}", end="")
        return entry


def run(command, entries=""):
    assert command.startswith("$ lfpy ")
    output = io.StringIO()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        mock.patch("sys.stdin", Keyboard(entries)),
    ):
        try:
            status = main.run(command.split()[2:])
        finally:
            gc.enable()
    return status, output.getvalue()


def offered(path, old):
    """By title, the file's text after each code action on the part that reads `old`."""
    session = Session()
    session.load_all(sources([str(path)]))
    start = path.read_text("utf-8").index(old)
    step = next(step for step in session.state.steps if step.span.end > start)
    whole = Span(step.span.source, 0, len(step.span.source.text))
    site = Site(session.state, step)
    with site.entered():
        clause = site.read()
        found = [each for word in words(step.span) for each in rewrites(site, clause, word.start)]
    return {each.title: edited_text(whole, each.edits)[0] for each in found}


def side(diff, other):
    return "".join(line[1:] for line in diff.splitlines(keepends=True) if line[0] != other)


class Reader:
    def __init__(self, cure):
        self.cure = cure
        self.file = None
        self.command = None  # The last one, until the file is known to pass it.

    def follow(self, block):
        language, text = block.groups()
        if language == "console":
            command = text.partition("\n")[0]
            status, output = run(command, "".join(re.findall(r"^\?- (.*\n)", text, re.MULTILINE)))
            self.command = command if status else None
            if SECONDS.sub("", text) != SECONDS.sub("", f"{command}\n{output}"):
                return f"```console\n{command}\n{output}```"
        elif language == "diff":
            old = self.file.read_text("utf-8")
            action = re.match(r"@@ (.*) @@\n", text)
            text = text[action.end() :] if action else text
            assert old.count(side(text, "+")) == 1
            new = old.replace(side(text, "+"), side(text, "-"))
            if action:
                found = run_deep(lambda: offered(self.file, side(text, "+")))
                assert found.get(action[1]) == new, list(found)
            self.file.write_text(new, "utf-8")
        else:
            assert language == "twelf"
            if start := re.match(r"% (\S+\.elf)\n", text):
                self.finish()
                self.file = Path(start[1])
            with self.file.open("a", encoding="utf-8") as file:
                file.write(text)
        return block[0]

    def finish(self):
        """Every example ends cured; a false theorem of Twelf's, by following Twelf."""
        if self.command is not None:
            status, output = run(self.command + self.cure)
            assert status == 0, output
            self.command = None


def carried_out(page):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        reader = Reader(" --twelf-compat" if page == "soundness.md" else "")
        text, count = BLOCK.subn(reader.follow, (DOCS / page).read_text("utf-8"))
        reader.finish()
    assert count > 5
    return text


@pytest.mark.parametrize("page", PAGES)
def test_the_page_shows_what_happens(page):
    assert carried_out(page) == (DOCS / page).read_text("utf-8")


def test_the_trusted_lines_are_as_stated():
    page = (DOCS / "soundness.md").read_text("utf-8")
    for folder in ("lfpy/kernel", "totality/kernel"):
        stated = int(re.search(rf"`{folder}/` \| ([0-9,]+) ", page)[1].replace(",", ""))
        texts = [path.read_text("utf-8") for path in (DOCS.parent / folder).glob("*.py")]
        assert stated - 100 < sum(text.count("\n") for text in texts) <= stated


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(carried_out(page), "utf-8")

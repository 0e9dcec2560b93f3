"""The examples of three pages, carried out from top to bottom.

A `twelf` block that starts with `% NAME.elf` begins that file, and any other extends the current
one. A `diff` block edits it. A `console` block is a command and its output. Running this file as a
script writes the outputs into the pages.
"""

import argparse
import contextlib
import io
import re
import tempfile
from pathlib import Path

import pytest

from lfpy.cli import check
from lfpy.running.stack import run_deep

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["errors.md", "goals.md", "soundness.md", "tutorial.md"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SECONDS = re.compile(r"[0-9.]+ s$", re.MULTILINE)


def run(command):
    assert command.startswith("$ lfpy check ")
    parser = argparse.ArgumentParser()
    check.add_arguments(parser)
    arguments = parser.parse_args(command.split()[3:])
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        status = run_deep(lambda: check.run(arguments))
    return status, output.getvalue()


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
            status, output = run(command)
            self.command = command if status else None
            if SECONDS.sub("", text) != SECONDS.sub("", f"{command}\n{output}"):
                return f"```console\n{command}\n{output}```"
        elif language == "diff":
            old = self.file.read_text("utf-8")
            assert old.count(side(text, "+")) == 1
            self.file.write_text(old.replace(side(text, "+"), side(text, "-")), "utf-8")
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

"""The layout of a diagnostic on a terminal."""

import os
import re
import subprocess
import sys

import pytest
from support import lfpy

from lfpy.explain.output.as_text import render
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Source, Span


def marking(text, part, path="a.elf"):
    start = text.index(part)
    return Diagnostic("type", "wrong", Span(Source(path, text), start, start + len(part)))


@pytest.mark.parametrize(
    ("before", "cells"),
    [("ab ", 3), ("\t", 4), ("型 ", 3), ("e\N{COMBINING ACUTE ACCENT} ", 2), ("\x07", 8)],
)
def test_the_marks_stand_under_the_span(before, cells):
    assert render(marking(f"{before}bad.", "bad")).endswith(f"  | {' ' * cells}^^^")


def test_no_control_character_reaches_the_terminal():
    hidden = "\x1b[2J\x9b\r\N{RIGHT-TO-LEFT OVERRIDE}\N{LINE SEPARATOR}\udcff"
    found = marking(f"a {hidden} bad", "bad", path=hidden)
    found.message = found.label = hidden
    found.notes, found.help, found.related = [hidden], [hidden], [(found.span, hidden)]
    text = render(found)
    assert text.replace("\n", "").isprintable()
    assert text.count("<U+001B>") == 7


def test_a_long_line_is_shown_around_the_span():
    *_, source, marks = render(marking("a " * 50_000 + "bad" + " b" * 50_000, "bad")).split("\n")
    assert len(source) < 100
    assert source.index("bad") == marks.index("^^^")


def test_a_long_span_shows_its_first_and_last_lines():
    text = "\n".join(f"line{n}" for n in range(1, 101))
    assert re.findall(r"line\d+", render(marking(text, text))) == ["line1", "line2", "line100"]


def test_a_fault_of_a_whole_file_has_no_source_line():
    found = Diagnostic("io", "cannot read it", Span(Source("a.elf", ""), 0, 0))
    assert render(found) == "error[io]: cannot read it\n --> a.elf"


def test_colour_adds_only_colour():
    found = marking("a bad b", "bad")
    found.help.append("mend it")
    coloured = render(found, colour=True)
    assert coloured != render(found)
    assert re.sub(r"\x1b\[[0-9;]*m", "", coloured) == render(found)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_no_color_is_set(tmp_path, no_color, is_coloured):
    (tmp_path / "a.elf").write_text("z : nat.\n")
    ours, theirs = os.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    command = [sys.executable, "-m", "lfpy", "check", "a.elf"]
    subprocess.run(command, cwd=tmp_path, env=environment, stderr=theirs, timeout=300)
    output = os.read(ours, 10_000)
    os.close(ours)
    os.close(theirs)
    assert b"not declared" in output
    assert (b"\x1b[" in output) == is_coloured


def test_a_pipe_gets_no_colour(tmp_path):
    (tmp_path / "a.elf").write_text("z : nat.\n")
    output = lfpy("check", tmp_path / "a.elf").stderr
    assert "not declared" in output
    assert "\x1b" not in output

"""A `dot` that is on the PATH, but draws nothing."""

import os
import shutil

import pytest
from support import NAT, lfpy, load

from lfpy.render import dot
from lfpy.render.site import pages
from lfpy.running.stack import run_deep

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-ins are shell scripts")

MODED = "p : nat -> type. %mode p +N. q : nat -> type. %mode q +N.\n"
# The text of the program, its permissions, and what the user is told.
FAULTS = {
    "not executable": ("#!/bin/sh\n", 0o644, "cannot be run: Permission denied"),
    "no program": ("\0\1\2", 0o755, "cannot be run: Exec format error"),
    "no interpreter": ("#!/no/such/shell\n", 0o755, "cannot be run: No such file"),
    "killed": ("#!/bin/sh\nkill -KILL $$\n", 0o755, "failed with signal 9"),
    "fails": ("#!/bin/sh\necho no svg >&2; exit 3\n", 0o755, "failed with status 3: no svg"),
    "silent": ("#!/bin/sh\n", 0o755, "did not write a whole SVG picture"),
    "cut short": ("#!/bin/sh\necho '<svg><g>'\n", 0o755, "did not write a whole SVG picture"),
}


def install(folder, text, permissions=0o755):
    (folder / "dot").write_text(text)
    (folder / "dot").chmod(permissions)


@pytest.mark.parametrize("fault", FAULTS)
def test_doc_leaves_out_the_graph_and_graph_keeps_the_old_file(fault, tmp_path):
    text, permissions, message = FAULTS[fault]
    install(tmp_path, text, permissions)
    (tmp_path / "a.elf").write_text(NAT + MODED)
    options = {"cwd": tmp_path, "env": os.environ | {"PATH": str(tmp_path)}}
    told = f"`dot` ({tmp_path / 'dot'}) {message}"

    site = lfpy("doc", "a.elf", "-o", "site", **options)
    assert site.returncode == 0
    assert told in site.stderr
    page = (tmp_path / "site" / "theorems.html").read_text(encoding="utf-8")
    assert "The graph is left out" in page
    assert 'class="theorem" id="p"' in page

    (tmp_path / "g.svg").write_text("an earlier picture")
    graph = lfpy("graph", "theorems", "a.elf", "-o", "g.svg", **options)
    assert graph.returncode == 1
    assert told in graph.stderr
    assert (tmp_path / "g.svg").read_text() == "an earlier picture"


def test_a_dot_that_hangs_is_stopped_and_not_started_again(tmp_path, monkeypatch):
    install(tmp_path, f"#!/bin/sh\nexec {shutil.which('sleep')} 100\n")
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(dot, "_SECONDS", 1.0)
    session, report = load(NAT + MODED)
    site = run_deep(lambda: pages.Site(session.state, report, "title"))
    assert [warning.endswith("was stopped after 1 s") for warning in site.warnings] == [True]
    assert b"The graph is left out" in site.contents["theorems.html"]

    # A large development has a picture for each file, and each would take as long.
    install(tmp_path, "#!/bin/sh\nexit 1\n")
    assert "left out" in site._picture(site.graph)
    assert len(site.warnings) == 1

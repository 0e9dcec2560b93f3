import json
import os
import queue
import signal
import subprocess
import sys
import threading

import pytest
from support import NAT, lfpy

THEOREM = "p : nat -> type. %mode p +N.\np/z : p z.\nSTEP\n%worlds () (p _). %total N (p N).\n"
WHOLE, PARTIAL = THEOREM.replace("STEP", "p/s : p (s N) <- p N."), THEOREM.replace("STEP", "")


class Watcher:
    def __init__(self, folder, *more):
        command = [sys.executable, "-m", "lfpy", "check", "--watch", *more]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        self.lines = queue.Queue()
        threading.Thread(target=lambda: [*map(self.lines.put, self.process.stdout)]).start()

    def line(self):
        return self.lines.get(timeout=120)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


def save(path, text):
    """By renaming, as many editors do. No report can then be of half a file."""
    path.with_suffix(".new").write_text(text)
    os.replace(path.with_suffix(".new"), path)


@pytest.fixture
def folder(tmp_path):
    for name, text in {"nat.elf": NAT, "p.elf": WHOLE, "sources.cfg": "nat.elf\np.elf\n"}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_each_report_is_that_of_a_fresh_check(folder):
    with Watcher(folder, "--json") as watcher:

        def kinds():
            report = json.loads(watcher.line())
            assert report == json.loads(lfpy("check", "--json", cwd=folder).stdout)
            return [found["kind"] for found in report["diagnostics"]]

        assert kinds() == []
        save(folder / "p.elf", PARTIAL)
        assert kinds() == ["coverage"]
        (folder / "p.elf").unlink()
        assert kinds() == ["io"]
        save(folder / "p.elf", WHOLE)
        assert kinds() == []
        save(folder / "sources.cfg", "nat.elf\np.elf\nmore/q.elf\n")
        assert kinds() == ["io"]
        (folder / "more").mkdir()
        save(folder / "more/q.elf", "q : nut.")
        assert kinds() == ["type"]
        with open(folder / "nat.elf", "a") as file:
            file.write("nut : type.")
        assert kinds() == []
        (folder / "sources.cfg").unlink()
        assert not json.loads(watcher.line())["ok"]


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_a_change_abandons_an_endless_check_and_ctrl_c_ends_it(folder):
    with Watcher(folder, "--max-search-steps", "999999999999") as watcher:
        assert "watching" in watcher.line()
        assert watcher.line().startswith("ok: 9 declarations")
        save(folder / "p.elf", "f : type. g : f <- f. %query 1 1 f.")
        with pytest.raises(queue.Empty):
            watcher.lines.get(timeout=1)
        save(folder / "p.elf", "")
        assert "watching" in watcher.line()
        assert watcher.line().startswith("ok: 3 declarations")
        watcher.process.send_signal(signal.SIGINT)
        assert watcher.process.wait(120) == 130


@pytest.mark.parametrize("argument", ["-", "--timings"])
def test_wrong_usage(folder, argument):
    done = lfpy("check", "--watch", argument, cwd=folder, input="")
    assert done.returncode == 2
    assert "--watch" in done.stderr.splitlines()[-1]

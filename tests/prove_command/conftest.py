"""The command, run in this process, with a script in place of the search."""

import gc
from types import SimpleNamespace

import pytest

from lfpy.cli import main
from lfpy.prover.completion import Partial, Written
from lfpy.running.completing import one_theorem


@pytest.fixture
def script(monkeypatch):
    """By the first family of a group, the answers of `next_proof`.

    An answer is a list of clauses, each named `family/...`, or a function of the search.
    """
    answers = {}

    class Scripted:
        def __init__(self, facts, group, position, poll, first_of=None, avoided=()):
            self.facts, self.position, self.poll, self.first_of = facts, position, poll, first_of
            self.families = {family.name: family for family in group.families}
            self.answers = (
                answer
                for answer in answers.get(group.families[0].name, [])
                if not any(f"<- {name} " in str(answer) for name in avoided)
            )

        def next_proof(self):
            answer = next(self.answers, None)
            answer = answer(self) if callable(answer) else answer
            return answer and [Written(self.families[t.split("/")[0]], t) for t in answer]

        def partial(self):
            family = next(iter(self.families.values()))
            return Partial([Written(family, "closed : case.")], ["N : nat\nwanted"])

        def functions(self):
            return []

        def progress(self):
            return 1, 2

    monkeypatch.setattr(one_theorem, "Completion", Scripted)
    return answers


@pytest.fixture
def prove(tmp_path, monkeypatch, capsys):
    """Runs on `a.elf`, which is given as text or bytes, or on the paths among the arguments."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "a.elf"

    def run(content, *arguments):
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            status = main.run(["prove", *["a.elf"] * (content is not None), *arguments])
        except KeyboardInterrupt:
            status = 130
        finally:
            gc.enable()
        out, err = capsys.readouterr()
        data = path.read_bytes() if path.exists() else b""
        text = data.decode(errors="replace")
        return SimpleNamespace(status=status, out=out, err=err, data=data, text=text)

    return run

"""Each file in `faulty/` gives the output in the `.out` file beside it.

A first line `% --flag` holds options. `python tests/explain/test_faulty.py` writes the `.out`
files anew; read the difference before committing it.
"""

import argparse
import contextlib
from pathlib import Path

import pytest

from lfpy.cli import loading
from lfpy.elaborate import failures as elaboration
from lfpy.explain.output.as_text import render
from lfpy.running.stack import run_deep
from totality import failures

FOLDER = Path(__file__).parent / "faulty"
INPUTS = sorted([*FOLDER.glob("*.elf"), *FOLDER.glob("*.cfg")])


def diagnostics(path):
    first = path.read_text("utf-8").partition("\n")[0]
    parser = argparse.ArgumentParser()
    loading.add_load_options(parser)
    arguments = parser.parse_args(first.split()[1:] if first.startswith("% --") else [])
    with contextlib.chdir(FOLDER):
        return run_deep(lambda: loading.load(arguments, [path.name]))[1].diagnostics


def output(found):
    return "\n\n".join(map(render, found)) + "\n"


@pytest.mark.parametrize("path", INPUTS, ids=lambda path: path.stem)
def test_output(path):
    found = diagnostics(path)
    assert path.stem.startswith(found[0].kind)
    assert output(found) == path.with_suffix(".out").read_text("utf-8")


def test_every_failure_has_an_example():
    seen = {type(found.cause) for path in INPUTS for found in diagnostics(path)}
    classes = {
        value
        for module in (elaboration, failures)
        for value in vars(module).values()
        if isinstance(value, type) and issubclass(value, elaboration.Failure)
    }
    assert classes - seen == {elaboration.Failure, elaboration.FollowOn, failures.ClauseFailure}


if __name__ == "__main__":
    for path in INPUTS:
        path.with_suffix(".out").write_text(output(diagnostics(path)), "utf-8")

"""What an error suggests does cure it, and explaining stays small on large input."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import NAT, errors, kinds, lfpy

from lfpy.explain.coverage.case_clauses import missing_clauses
from lfpy.explain.output.as_text import render
from lfpy.explain.reading.spelling import nearest

FOLDER = Path(__file__).parent / "faulty"


def faulty(name):
    text = (FOLDER / f"{name}.elf").read_text("utf-8")
    return text, errors(text)[0]


def suggestion(error):
    (advice,) = [advice for advice in error.help if "\n" in advice]
    return advice.partition("\n")[2] + "\n"


@pytest.mark.parametrize(
    "name",
    [
        path.stem
        for path in FOLDER.glob("coverage-*.elf")
        if "missing:" in path.with_suffix(".out").read_text("utf-8")
        if "--extended" not in path.read_text("utf-8")  # Those are pasted in `tests/extended`.
    ],
)
def test_missing_clauses_paste_in_and_cover(name):
    text, error = faulty(name)
    clauses = missing_clauses(error)
    assert clauses
    pasted = text.replace("%worlds", "\n".join([*clauses, "%worlds"]))
    # A `_` for an output is a mode error until it is filled in.
    assert set(kinds(pasted)) <= {"mode"}
    family = error.cause.mode.family.name
    unmoded = "\n".join(
        line for line in pasted.split("\n") if not line.startswith(("%mode", "%total", "%covers"))
    )
    mode = next(line for line in text.split("\n") if line.startswith(f"%mode {family} "))
    assert kinds(unmoded + mode.replace("%mode", "%covers")) == []


@pytest.mark.parametrize(
    "name",
    [
        "termination-other-argument",
        "termination-lexicographic",
        "termination-mutual",
        "worlds-no-block",
        "worlds-partly-fitting",
        "worlds-declared-block",
    ],
)
def test_the_suggested_directive_passes(name):
    text, error = faulty(name)
    assert kinds(text.rstrip().rpartition("\n")[0] + "\n" + suggestion(error)) == []


def test_the_suggested_premises_pass():
    text, error = faulty("mode-premise-order")
    assert kinds(text.replace("  <- plus P N Q\n  <- times M N P", suggestion(error))) == []
    text, error = faulty("mode-forward-arrows")
    assert kinds(text.replace("plus N N D -> plus D N P ->", suggestion(error))) == []


def test_a_case_of_an_infix_family_pastes_in():
    text = NAT + "<= : nat -> nat -> type. %infix none 5 <=. %mode <= +M +N.\n- : z <= N.\n"
    (error,) = errors(text + "%worlds () (<= _ _). %total {} (<= _ _).")
    assert missing_clauses(error) == ["- : s N1 <= N2."]


def test_json_has_the_missing_clauses():
    found = json.loads(lfpy("check", "--json", FOLDER / "coverage-several.elf").stdout)
    clauses = found["diagnostics"][0]["missing_clauses"]
    assert sorted(clauses) == ["- : max (s M) z _.", "- : max z (s M) _."]


def test_many_cases_are_cut_short_in_text_only():
    digits = "".join(f"d{n} : digit.\n" for n in range(40))
    text = f"digit : type.\n{digits}p : digit -> type. %mode p +D. - : p d0.\n"
    (error,) = errors(text + "%worlds () (p _). %total {} (p _).")
    assert len(missing_clauses(error)) == 39
    assert render(error).count("- : p d") == 20
    assert "not shown: 19 cases" in render(error)


DEEP = "s (" * 3000 + "z" + ")" * 3000
PREMISES = "".join(f" <- p X{n + 1} X{n}" for n in range(300))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (f"p : nat -> type. a : p z. b : p ({DEEP}) = a.", "type"),
        (f"a : {'x' * 100_000}.", "type"),
        (f"p : nat -> nat -> type. %mode p +M -N. a : p X300 X0{PREMISES}.", "mode"),
        (
            f"p : nat -> type. %mode p +N. a : p z <- p ({DEEP}). %terminates N (p N).",
            "termination",
        ),
    ],
    ids=["term", "name", "premises", "call"],
)
def test_a_large_declaration_gets_a_short_message(text, kind):
    (error,) = errors(NAT + text)
    assert error.kind == kind
    assert len(render(error)) < 2000
    assert "failed to explain" not in render(error)


def test_an_order_search_among_many_arguments_ends():
    names = [f"X{n}" for n in range(30)]
    head = " ".join(["p", *names])
    text = f"p : {'nat -> ' * 30}type. %mode p +{' +'.join(names)}.\na : {head} <- {head}.\n"
    (error,) = errors(f"{NAT}{text}%terminates X0 ({head}).")
    assert error.kind == "termination"
    assert not error.help


@pytest.mark.parametrize(
    ("name", "guess"),
    [("plsu", "plus"), ("Plus", "plus"), ("plus/", "plus/z"), ("times", None), ("y", None)],
)
def test_nearest(name, guess):
    assert nearest(name, ["plus/z", "plus", "z", "nat"]) == guess


def test_nothing_is_imported_for_a_good_file(tmp_path):
    (tmp_path / "good.elf").write_text(NAT)
    command = [sys.executable, "-X", "importtime", "-m", "lfpy", "check", "good.elf"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "lfpy.loader" in result.stderr
    assert "lfpy.explain" not in result.stderr

"""Large inputs get a verdict, and inputs past a limit a `limit` error, within 2 GiB."""

import json
import sys

import pytest
from support import NAT, lfpy

MILLION = 1_000_000


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def kinds(text, *flags):
    cap = cap_memory if sys.platform == "linux" else None
    done = lfpy("check", "--json", "--no-cache", *flags, "-", input=text, preexec_fn=cap)
    report = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0 if report["ok"] else 1, "")
    return [found["kind"] for found in report["diagnostics"]]


def numeral(size):
    return "(s " * size + "z" + ")" * size


def test_a_deep_numeral():
    text = f"p : nat -> type. %mode p -N. - : p {numeral(10_000)}. n = {numeral(10_000)}."
    assert kinds(NAT + text + " %worlds () (p _). %total {} (p _).") == []


def test_a_clause_with_many_premises():
    premises = " ".join(f"<- p N{at} N{at + 1}" for at in range(1000))
    text = f"""
    p : nat -> nat -> type. %mode p +A -B. - : p A A. %worlds () (p _ _). %total {{}} (p _ _).
    q : nat -> nat -> type. %mode q +A -B. - : q N0 N1000 {premises}.
    %worlds () (q _ _). %total {{}} (q _ _).
    """
    assert kinds(NAT + text) == []


def test_many_constants():
    assert kinds("t : type.\n" + "".join(f"c{at} : t.\n" for at in range(100_000))) == []


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: "n = " + "(" * MILLION + "z" + ")" * MILLION + ".", ["limit"]),
        (lambda: "n = " + "(" * MILLION, ["limit"]),
        (lambda: "c : " + "{x}" * MILLION + "nat.", ["limit"]),
        (lambda: "c : " + "nat -> " * MILLION + "nat.", ["limit"]),
        (lambda: "%{" * MILLION + " }%" * MILLION, []),
    ],
    ids=["parentheses", "unclosed", "binders", "arrows", "comments"],
)
def test_nesting_a_million_deep(make, expected):
    assert kinds(NAT + make()) == expected


@pytest.mark.parametrize(("depth", "expected"), [(39_000, []), (41_000, ["limit"])])
def test_nesting_on_both_sides_of_the_limit(depth, expected):
    assert kinds(NAT + f"n = {numeral(depth)}.") == expected


def test_abbreviations_cannot_build_a_term_past_the_depth_limit():
    text = "%abbrev d0 = [x] s x.\n"
    text += "".join(f"%abbrev d{at + 1} = [x] d{at} (d{at} x).\n" for at in range(30))
    assert kinds(NAT + text) == ["limit"]


def test_a_file_that_is_too_large():
    assert kinds(" " * (17 << 20)) == ["limit"]


def test_steps_are_limited_and_the_flag_raises_the_limit():
    text = "t : type. e : t. n : t -> t -> t. %abbrev d = [x] n x x. big = " + "d (" * 12 + "e"
    text += ")" * 12 + "."
    assert kinds(text, "--max-steps", "1000") == ["limit"]
    assert kinds(text, "--max-steps", "100000") == []


def test_goals_are_limited_and_the_flag_raises_the_limit():
    text = "b : type. o : b. i : b. p : b -> b -> b -> b -> b -> type. - : p A A _ _ _."
    text += " - : p o i _ _ _. - : p i o C C _. - : p i o o i _. - : p i o i o _."
    text += " %worlds () (p _ _ _ _ _). %covers p +A +B +C +D +E."
    assert kinds(text, "--max-goals", "5") == ["limit"]
    assert kinds(text, "--max-goals", "500") == []

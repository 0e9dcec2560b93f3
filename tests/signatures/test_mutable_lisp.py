"""Each main result of `signatures/mutable-lisp` fails when one rule of its system is broken."""

import pytest
from signature_support import failing_after


def failing(tmp_path, file, old, new):
    return failing_after(tmp_path, "mutable-lisp", file, old, new)


# The new rules for running are about `cell`, which no query runs: a search for every answer
# would blow up.
@pytest.mark.parametrize(
    ("theorem", "file", "before", "rule"),
    [
        ("decompose", "syntax.elf", "none : args z.", "stuck : exp."),
        ("value-no-redex", "contexts.elf", "redex/if :", "redex/value : redex ($ _)."),
        (
            "split-unique",
            "contexts.elf",
            "splits/if :",
            "splits/else : splits (if (cell C) A B) ([h] if (cell C) A h) B.",
        ),
        (
            "step-unique",
            "reduction.elf",
            "step/in :",
            "step/guess : step _ (desc (cell _) Env M) (desc ($ nil) Env M).",
        ),
        (
            "eval-unique",
            "reduction.elf",
            "eval/step :",
            "eval/guess : eval _ (desc (cell _) _ M) nil-value M.",
        ),
    ],
    ids=lambda text: text.split()[0],
)
def test_one_more_rule_refutes_a_theorem_about_reduction(tmp_path, theorem, file, before, rule):
    assert theorem in failing(tmp_path, file, before, f"{rule}\n{before}")


# For each broken rule: its file, its text before and after, and derivations that must fail.
BROKEN_RULES = {
    "set-returns-its-value": (
        "rules.elf",
        "seq (set H ($ X) ($ Y)) ($ X) ~=",
        "seq (set H ($ X) ($ Y)) ($ Y) ~=",
        {"example-i"},
    ),
    "every-half-is-the-car": (
        "rules.elf",
        "(get H ($ X) ~= $ U)",
        "(car ($ X) ~= $ U)",
        {"example-ii"},
    ),
    "if-drops-its-context": (
        "rules.elf",
        "~= if E0 (R E1) (R E2).",
        "~= if E0 E1 E2.",
        {"example-iii"},
    ),
    "eq-returns-an-operand": (
        "rules.elf",
        "(U != U') (eq ($ U) ($ U') ~= $ nil)",
        "(U != U') (eq ($ U) ($ U') ~= $ U)",
        {"example-iv", "example-vii"},
    ),
    "equals-are-not-eq": (
        "rules.elf",
        "(U == U') (eq ($ U) ($ U') ~= $ true)",
        "(U == U') (eq ($ U) ($ U') ~= $ nil)",
        {"example-v"},
    ),
    # `eq-tests-cells` is the case analysis of Example (viii).
    "atoms-are-cells": (
        "rules.elf",
        "(not-cell X) (cell ($ X) ~= $ nil)",
        "(not-cell X) (cell ($ X) ~= $ true)",
        {"example-vi", "eq-tests-cells"},
    ),
    "two-allocations-are-one": (
        "rules.elf",
        "let new-cell [y] let new-cell [x] E x y.",
        "let new-cell [y] E y y.",
        {"example-ix"},
    ),
    "let-drops-its-context": (
        "rules.elf",
        "~= let E0 [x] R (E1 x).",
        "~= let E0 E1.",
        {"example-x"},
    ),
    "setcar-does-nothing": (
        "rules.elf",
        "($ X) ~= cons ($ X) ($ Y).",
        "($ X) ~= cons ($ Z) ($ Y).",
        {"set-absorption-1"},
    ),
    # `cons-last` is a step of Lemma (B).
    "setcdr-does-nothing": (
        "rules.elf",
        "($ Y) ~= cons ($ X) ($ Y).",
        "($ Y) ~= cons ($ X) ($ Z).",
        {"set-absorption-2", "cons-last"},
    ),
    # `cons-ii-with-cell` is a step of Theorem (delaying append).
    "allocation-reorders-a-seq": (
        "rules.elf",
        "[x] seq E0 (E1 x).",
        "[x] seq (E1 x) E0.",
        {"delaying-assignment", "delaying-append-seq", "cons-ii-with-cell"},
    ),
    # These are the inductions for Lemma (B), for reverse, and for delaying append.
    "induction-follows-the-car": (
        "lists.elf",
        "& list d & length d n) x a d",
        "& list d & length d n) x d a",
        {"it-app-round", "copylist-commutes", "delay-across"},
    ),
}


@pytest.mark.parametrize("name", BROKEN_RULES)
def test_a_broken_rule_fails_the_derivations_that_use_it(tmp_path, name):
    file, old, new, derivations = BROKEN_RULES[name]
    assert derivations <= failing(tmp_path, file, old, new)


# Each change makes the statement false. Its derivation fails where it unfolds the program.
BROKEN_PROGRAMS = {
    "lemma-A": ("(cons (car ($ x)) (append", "(cons (cdr ($ x)) (append", "append-pair"),
    "lemma-B": ("seq (setcdr ($ w) ($ c))", "seq (setcar ($ w) ($ c))", "it-app-pair"),
    "append": ("($ w) ($ y)) ($ w))).", "($ w) ($ y)) ($ y))).", "iterative-append-pair"),
    "inplace-reverse": (
        "body (in-rev ($ x) ($ nil))",
        "body (in-rev ($ x) ($ true))",
        "inplace-reverse-theorem",
    ),
    "delaying-append": ("(cons (car ($ x)) (copylist (cdr ($ x))))", "($ x)", "copylist-pair"),
}


@pytest.mark.parametrize("statement", BROKEN_PROGRAMS)
def test_a_broken_program_fails_its_list_theorem(tmp_path, statement):
    old, new, derivation = BROKEN_PROGRAMS[statement]
    assert derivation in failing(tmp_path, "programs.elf", old, new)

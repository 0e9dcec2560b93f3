import json
import signal
import sys

import pytest
from prove_samples import FALSE, NAT, claims, clauses, completed, paragraph, statement, unproved

from lfpy.cli import progress

TWO = NAT + unproved("f") + unproved("g")


def endless(search):
    while True:
        search.poll()


def statuses(result):
    return [(*each["families"], each["status"]) for each in json.loads(result.out)["theorems"]]


def test_the_text_of_a_success(prove, script):
    script["f"] = [clauses("f")]
    result = prove(NAT + unproved("f"))
    assert (result.status, result.err) == (0, "")
    assert result.out == (
        f"% `f`: proved.\n% 2 clauses for line 6 of a.elf:\n{paragraph('f')}\n"
        "ok: 1 theorem proved; `--write` inserts the clauses\n"
    )


def test_the_text_when_the_time_runs_out(prove, script):
    script["f"] = [endless]
    result = prove(NAT + unproved("f"), "--seconds", "1", "--write")
    assert (result.status, result.text) == (1, NAT + unproved("f"))
    assert result.out.splitlines() == [
        "% `f`: no proof was found in 1 s; `--seconds` looks further.",
        "% 1 clause so far, not checked, for line 6 of a.elf:",
        "closed : case.",
        "% 1 goal left:",
        "%%",
        "%   N : nat",
        "%   wanted",
        "",
        "failed: 0 of 1 theorem proved; nothing was written, since not everything checks",
    ]


def test_json(prove, script):
    script["f"] = [clauses("f")]
    result = prove(NAT + unproved("f"), "--json", "--write")
    theorem = {"families": ["f"], "status": "proved", "file": "a.elf", "line": 6}
    theorem |= {"clauses": clauses("f"), "goals": [], "rests_on": [], "notes": []}
    assert json.loads(result.out) == {
        "ok": True,
        "theorems": [theorem | {"counterexample": None}],
        "untried": [],
        "written": ["a.elf"],
        "interrupted": False,
        "problem": None,
        "diagnostics": [],
    }


def test_a_later_theorem_uses_an_earlier_one(prove, script):
    script.update(f=[clauses("f")], g=[["g/f : g M N <- f M N."]])
    result = prove(TWO, "--json")
    assert (result.status, statuses(result)) == (0, [("f", "proved"), ("g", "proved")])


@pytest.mark.parametrize("answers", [[], [lambda search: 1 // 0]])
def test_a_failure_does_not_stop_the_others(prove, script, answers):
    script.update(f=answers, g=[clauses("g")])
    result = prove(TWO, "--json", "--write")
    assert (result.status, result.text) == (1, TWO)
    assert statuses(result) == [("f", "exhausted"), ("g", "proved")]
    assert ("ZeroDivisionError" in result.out) == bool(answers)


def test_a_proof_by_a_failed_lemma_is_only_second_best(prove, script):
    script["g"] = [["g/f : g M N <- f M N."]]
    assert "`g`: complete, but not proved, since it rests on `f`.\n" in prove(TWO).out
    script["g"].append(clauses("g"))
    assert statuses(prove(TWO, "--json")) == [("f", "exhausted"), ("g", "proved")]


@pytest.mark.parametrize(
    "wrong",
    [
        ["f/z : f z z."],
        ["f/loop : f M N <- f M N."],
        ["f/typo : f M ("],
        ["f/free : f M N."],
        ["f/large : f M (s M)."],
    ],
)
def test_clauses_that_do_not_check_are_passed_over(prove, script, wrong):
    script["f"] = [wrong, ["f/same : f M M."]]
    result = prove(NAT + unproved("f") + "%reduces N <= M (f M N).\n", "--write")
    assert result.status == 0
    assert "f/same" in result.text
    assert wrong[0] not in result.text + result.out


def test_a_false_theorem_gets_its_counterexample(prove, script):
    result = prove(NAT + FALSE)
    assert result.status == 1
    assert "% `all-even` is false.\n% For this input of size 2:\n%   N = s z\n" in result.out
    [theorem] = json.loads(prove(NAT + FALSE, "--json").out)["theorems"]
    assert (theorem["status"], theorem["counterexample"]["kind"]) == ("false", "false")


def test_one_family_of_several_is_printed_but_not_written(prove, script):
    script.update(f=[clauses("f")], g=[clauses("g")])
    result = prove(TWO, "--family", "g", "--write")
    assert (result.status, result.text, result.err) == (1, TWO, "")
    assert paragraph("g") in result.out
    assert "f/z" not in result.out
    assert "cases are still missing in `f`; nothing was written" in result.out


def test_a_shadowed_name_means_the_latest_incomplete_family(prove, script):
    script["f"] = [clauses("f")]
    result = prove(NAT + unproved("f") + completed("f"), "--family", "f", "--write")
    assert (result.status, result.text) == (0, NAT + completed("f") * 2)
    result = prove(NAT + unproved("f") * 2, "--family", "f", "--json")
    assert [theorem["line"] for theorem in json.loads(result.out)["theorems"]] == [10]


def test_a_repeated_total_has_one_turn(prove, script):
    result = prove(NAT + unproved("f") + "%total M (f M _).\n", "--json")
    assert statuses(result) == [("f", "exhausted")]


@pytest.mark.parametrize(
    ("flags", "said"), [([], "no theorem lacks a case"), (["--family", "f"], "`f` lacks no case")]
)
def test_nothing_is_missing(prove, flags, said):
    result = prove(NAT + completed("f"), "--write", *flags)
    assert (result.status, result.out, result.text) == (0, f"ok: {said}\n", NAT + completed("f"))


@pytest.mark.parametrize(
    ("text", "name", "said"),
    [
        (unproved("double"), "doubel", "there is no family `doubel`; did you mean `double`?"),
        ("", "z", "`z` is not a type family"),
        ("", "nat", "`nat` has no `%mode`"),
        (statement("f") + "%total M (f M _).", "f", "`f` has no `%worlds`"),
        (statement("f") + "%worlds () (f _ _).", "f", "`f` has no `%total`"),
        (unproved("f").replace("%total", "%trustme %total"), "f", "`f` is taken on trust"),
    ],
)
def test_a_family_that_is_no_theorem(prove, text, name, said):
    result = prove(NAT + text, "--family", name, "--unsafe")
    assert (result.status, result.out) == (2, "")
    assert said in result.err
    assert (
        said
        in json.loads(prove(None, "a.elf", "--family", name, "--unsafe", "--json").out)["problem"]
    )


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (NAT + statement("f") + "f/s : f (s M) N <- f (s M) N.\n" + claims("f"), "termination"),
        (NAT + statement("f") + "f/z : f z zero.\n" + claims("f"), "type"),
        (NAT + "t : nat -> nut -> nat.\n" + unproved("f"), "type"),
    ],
)
def test_no_search_where_another_error_is_in_the_way(prove, script, text, kind):
    script["f"] = [clauses("f")]
    result = prove(text, "--json")
    assert (result.status, statuses(result)) == (1, [("f", "blocked")])
    assert [found["kind"] for found in json.loads(result.out)["diagnostics"]] == [kind]


def test_an_error_elsewhere_is_shown_at_its_line_on_disk(prove, script):
    script["f"] = [clauses("f")]
    text = NAT + unproved("f") + "two = s (s zz).\n"
    result = prove(text, "--write")
    assert (result.status, result.text) == (1, text)
    assert "`f`: proved." in result.out
    assert "1 error that no new clause mends; nothing was written" in result.out
    assert result.err.count("error[") == 1
    assert "a.elf:8:" in result.err


def test_a_missing_file(prove):
    result = prove(None, "missing.elf", "--family", "f")
    assert result.status == 1
    assert "cannot read `missing.elf`" in result.err


def test_ctrl_c_loses_nothing(prove, script):
    def interrupted(search):
        signal.raise_signal(signal.SIGINT)
        endless(search)

    script.update(f=[clauses("f")], g=[interrupted])
    text = TWO + unproved("h")
    result = prove(text, "--write", "--seconds", "3600")
    assert (result.status, result.text) == (130, text)
    assert paragraph("f") in result.out
    assert "closed : case.\n% 1 goal left:" in result.out
    assert result.out.splitlines()[-1].startswith("interrupted: 1 of 2 theorems proved")
    data = json.loads(prove(text, "--json", "--seconds", "3600").out)
    assert (data["ok"], data["interrupted"], data["untried"]) == (False, True, ["h"])


def test_progress_is_drawn_on_a_terminal_and_wiped(prove, script, monkeypatch):
    drawn = []

    def slow(search):
        while not any("1 of 2 cases: f" in text for text in drawn):
            search.poll()
        return clauses("f")

    script["f"] = [slow]
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys.stderr, "write", drawn.append)
    assert prove(NAT + unproved("f"), "--seconds", "60").status == 0
    assert drawn[-1].isspace()


def test_a_family_whose_name_starts_with_a_dash_can_be_asked_for(prove, script):
    script["-->f"] = [clauses("-->f")]
    assert prove(NAT + unproved("-->f"), "--family", "-->f").status == 0

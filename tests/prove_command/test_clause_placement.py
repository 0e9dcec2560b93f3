import json

import pytest
from prove_samples import NAT, claims, clauses, completed, paragraph, statement, unproved

HEAD, TAIL, NEW = NAT + statement("f"), claims("f"), paragraph("f")
MODE = HEAD.rstrip("\n")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (HEAD + TAIL, f"{HEAD}\n{NEW}\n{TAIL}"),
        (f"{HEAD}\n{TAIL}", f"{HEAD}\n{NEW}\n{TAIL}"),
        (f"{HEAD}\n\n{TAIL}", f"{HEAD}\n{NEW}\n{TAIL}"),
        (f"{MODE} % why\n% Check:\n{TAIL}", f"{MODE} % why\n\n{NEW}\n% Check:\n{TAIL}"),
        (
            f"{MODE} %{{! a\n%{{ b }}%\n\nc !}}%\n{TAIL}",
            f"{MODE} %{{! a\n%{{ b }}%\n\nc !}}%\n\n{NEW}\n{TAIL}",
        ),
        (f"{MODE} %{{ a\n}}% {TAIL}", f"{MODE} %{{ a\n}}% \n{NEW}{TAIL}"),
        (f"{MODE} % not %{{ open\n{TAIL}", f"{MODE} % not %{{ open\n\n{NEW}\n{TAIL}"),
        (MODE + TAIL, f"{MODE}\n{NEW}{TAIL}"),
        (f"{HEAD}{TAIL}%.\n{TAIL}", f"{HEAD}\n{NEW}\n{TAIL}%.\n{TAIL}"),
        (f"{HEAD}\t{TAIL}", "{}\n\t{}\n\t{}\n\n\t{}".format(HEAD, *clauses("f"), TAIL)),
    ],
)
def test_layout(prove, script, before, after):
    script["f"] = [clauses("f")]
    result = prove(before, "--write")
    assert (result.status, result.text) == (0, after)


def test_clauses_of_several_lines_are_set_apart(prove, script):
    first, second = script_clauses = [text.replace(" <-", "\n  <-") for text in clauses("f")]
    script["f"] = [script_clauses]
    assert prove(HEAD + TAIL, "--write").text == f"{HEAD}\n{first}\n\n{second}\n\n{TAIL}"


def test_a_lemma_between_the_statement_and_the_worlds_is_usable(prove, script):
    def search(self):
        journal = self.facts.development.journal
        assert self.facts.total.get(self.families["f"]).time < journal.position
        lemma = self.facts.development.scope.names.get("g")
        assert self.facts.total.get(lemma).time < self.position < journal.position
        return ["f/g : f M N <- g M N."]

    script["f"] = [search]
    result = prove(HEAD + completed("g") + TAIL, "--write")
    assert result.text == f"{HEAD}{completed('g')}\nf/g : f M N <- g M N.\n\n{TAIL}"


@pytest.mark.parametrize("directive", ["%query 1 * f z N.\n", "%solve d : f z N.\n"])
def test_they_come_before_a_directive_that_needs_them(prove, script, directive):
    script["f"] = [clauses("f")]
    result = prove(HEAD + directive + TAIL, "--write")
    assert (result.status, result.err) == (0, "")
    assert result.text == f"{HEAD}\n{NEW}\n{directive}{TAIL}"


def test_they_come_before_the_freezing_of_a_caller(prove, script):
    script["f"] = [clauses("f")]
    caller = statement("g") + "g/f : g M N <- f M N.\n"
    rest = "%worlds () (g _ _) (f _ _).\n%total M (f M _).\n"
    assert prove(HEAD + caller + rest, "--write").text == f"{HEAD}{caller}\n{NEW}\n{rest}"


def test_they_follow_the_last_clause_even_past_a_query(prove, script):
    base, step = clauses("f")
    script["f"] = [[step]]
    start = f"{HEAD}%query 0 * f z N.\n{base}\n"
    assert prove(start + TAIL, "--write").text == f"{start}\n{step}\n\n{TAIL}"


def test_a_mutual_group_shares_one_place(prove, script):
    new = ["f/z : f z z.", "f/s : f (s M) N <- g M N.", "g/f : g M N <- f M N."]
    script["f"] = [new]
    start = HEAD + statement("g")
    rest = "%worlds () (f _ _) (g _ _).\n%total (M K) (f M _) (g K _).\n"
    result = prove(start + rest, "--write", "--family", "g")
    assert (result.status, result.text) == (0, start + "\n" + "\n".join(new) + "\n\n" + rest)


def test_members_with_worlds_of_their_own_have_places_of_their_own(prove, script):
    script["f"] = [clauses("f") + clauses("g")]
    f, g = "%worlds () (f _ _).\n", "%worlds () (g _ _).\n%total (M K) (f M _) (g K _).\n"
    result = prove(HEAD + f + statement("g") + g, "--write")
    assert result.text == f"{HEAD}\n{NEW}\n{f}{statement('g')}\n{paragraph('g')}\n{g}"


@pytest.mark.parametrize(
    ("first", "expected"),
    [(HEAD, (f"{HEAD}\n{NEW}", TAIL)), (f"{MODE} %.\n", (f"{MODE} %.\n", f"{NEW}\n{TAIL}"))],
)
def test_the_claims_are_in_a_later_file(prove, script, tmp_path, first, expected):
    script["f"] = [clauses("f")]
    (tmp_path / "b.elf").write_text(TAIL)
    result = prove(first, "b.elf", "--write")
    assert (result.text, (tmp_path / "b.elf").read_text()) == expected


def test_lines_are_those_of_the_file_as_it_was_read(prove, script):
    script.update(f=[clauses("f")], g=[clauses("g")])
    theorems = json.loads(prove(NAT + unproved("f") + unproved("g"), "--json").out)["theorems"]
    assert [(each["file"], each["line"]) for each in theorems] == [("a.elf", 6), ("a.elf", 10)]

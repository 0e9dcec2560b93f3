"""The order of solutions, hypothetical goals, proof terms and limits."""

import itertools
import sys

import pytest
from support import NAT, SIGNATURES, load

from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.kernel.checker import Checker
from lfpy.loader.search_directives import program_of
from lfpy.loader.state import Options
from lfpy.running.stack import run_deep
from lfpy.search.engine import Search
from lfpy.search.queries import read_query
from lfpy.syntax.diagnostics import RejectedError

PLUS = f"""{NAT}
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
eq : nat -> nat -> type.
refl : eq N N.
"""

TYPING = """
tp : type. %name tp T.
o : tp.
arr : tp -> tp -> tp.
exp : type.
lam : (exp -> exp) -> exp.
app : exp -> exp -> exp.
of : exp -> tp -> type.
of/lam : of (lam E) (arr A B) <- {x} of x A -> of (E x) B.
of/app : of (app E F) B <- of E (arr A B) <- of F A.
"""

COLOURS = """
colour : type. red : colour. green : colour. blue : colour.
likes : colour -> type.
l1 : likes red. l2 : likes green.
"""


def program(text, options=None):
    session, report = load(text, options)
    assert report.diagnostics == []
    return program_of(session.state)


def solutions(text, goal, most=20, proofs=False, options=None):
    loaded = program(text, options)
    return run_deep(
        lambda: list(itertools.islice(read_query(loaded, goal).solutions(proofs), most))
    )


def answers(text, goal, **options):
    return ["; ".join(found.lines()) for found in solutions(text, goal, **options)]


def with_steps(steps):
    options = Options()
    options.limits.search_steps = steps
    return options


def test_clauses_are_tried_oldest_first():
    assert answers(PLUS, "D : plus X Y (s (s z))") == [
        "X = z; Y = s (s z); D = plus/z",
        "X = s z; Y = s z; D = plus/s plus/z",
        "X = s (s z); Y = z; D = plus/s (plus/s plus/z)",
    ]


def test_assumptions_come_first_and_newest_first():
    found = answers(COLOURS, "likes blue -> likes green -> likes C")
    assert found == ["C = green", "C = blue", "C = red", "C = green"]


@pytest.mark.parametrize("rule", ["two A B <- likes A <- likes B", "likes B -> likes A -> two A B"])
def test_premises_are_solved_from_the_head_outwards(rule):
    text = f"{COLOURS} two : colour -> colour -> type. t : {rule}."
    assert answers(text, "two A B", most=2) == ["A = red; B = red", "A = red; B = green"]


def test_indexing_keeps_clauses_with_variables_in_their_place():
    text = f"{NAT} p : nat -> nat -> type. a : p z z. b : p N z. c : p (s N) z. d : p z (s N)."
    assert answers(text, "D : p z _") == ["D = a", "D = b", "D = d"]
    assert answers(text, "D : p (s z) z") == ["D = b", "D = c"]
    assert answers(text, "D : {x} p x z") == ["D = [x] b"]


def test_definitions_unfold_in_goals_and_in_heads():
    text = f"""{PLUS} one = s z. next = [n] s n.
    p : nat -> type. a : p one. b : p (next (next N))."""
    assert answers(text, "plus one one X") == ["X = s one"]
    assert answers(text, "D : p (s z)") == ["D = a"]
    assert answers(text, "D : p (next one)") == ["D = b"]
    assert answers(text, "D : p (s (s z))") == ["D = b"]


def test_occurs_check():
    assert answers(PLUS, "eq X (s X)") == []
    assert answers(f"{PLUS} p : nat -> nat -> type. c : p N (s N).", "p X X") == []
    assert answers(TYPING, "of (lam [x] app x x) T") == []


def test_a_parameter_cannot_escape():
    assert answers(PLUS, "{x} eq x Y") == []
    assert answers(PLUS, "{x} eq (s x) (F x)") == ["F = [x] s x"]
    assert answers(PLUS, "{x} eq x _") == [""]
    assert answers(PLUS, "{x} {y} eq x y") == []


def test_principal_types():
    found = answers(TYPING, "of (lam [x] lam [y] lam [w] app (app x w) (app y w)) S")
    assert found == ["S = arr (arr T1 (arr T2 T3)) (arr (arr T1 T2) (arr T1 T3))"]


def test_unknowns_of_an_assumption_are_shared_but_its_quantifiers_are_not():
    text = f"{NAT} p : nat -> type. both : type. b : both <- p z <- p (s z)."
    assert answers(text, "p X -> both") == []
    assert answers(text, "({x} p x) -> both") == [""]


def test_vacuous_braces_are_an_arrow_except_in_the_text_of_a_query():
    text = "q : type. r : type. c : r <- {x:q} q. %abbrev h = {x:q} q."
    assert [len(answers(text, goal)) for goal in ["r", "h", "q -> q", "{x:q} q"]] == [1, 1, 1, 0]


def test_a_defined_family_has_its_own_clauses():
    text = f"{NAT} p : nat -> type. t = p z. a : p z. b : t. c : p z = a. %clause d : p z = a."
    assert answers(text, "D : t") == ["D = b"]
    assert answers(text, "D : p z") == ["D = a", "D = d"]


def test_a_deterministic_call_commits_and_its_caller_does_not():
    text = f"""{COLOURS} %deterministic likes.
    p : colour -> type. a : p C <- likes C. b : p blue."""
    assert answers(text, "p C") == ["C = red", "C = blue"]
    assert answers(text, "likes blue -> likes C") == ["C = blue"]
    assert answers(text, "likes green") == [""]


def test_equations_outside_the_pattern_fragment_wait():
    assert answers(PLUS, "eq (F z) (s z)") == ["F = F; provided that F z = s z"]
    text = f"""{PLUS} is : (nat -> nat) -> type. i1 : is [x] x. i2 : is [x] s x.
    p : (nat -> nat) -> type. c : p F <- eq (F z) (s z) <- is F."""
    assert answers(text, "p F") == ["F = [x] s x"]


def test_open_unknowns_take_the_names_of_variables():
    assert answers(PLUS, "plus (s z) N P") == ["N = N; P = s N"]


HIGHER = f"""{PLUS}
g : type.
r : nat -> type.
via : ((nat -> nat) -> nat) -> type.
v : via H <- {{f}} ({{n}} r n -> r (f n)) -> {{m}} r m -> r (f (f m)).
fn = nat -> nat.
same : fn -> type.
w : g <- {{f:fn}} same f -> same f.
id : fn.
"""


@pytest.mark.parametrize(
    ("text", "goal"),
    [
        (TYPING, "of (lam [f] lam [x] app f (app f x)) (arr (arr o o) (arr o o))"),
        (HIGHER, "via [f] f z"),
        (HIGHER, "g"),
        (HIGHER, "fn"),
        (HIGHER, "{x} r x -> {y} plus y y x -> plus (s y) y (s x)"),
    ],
)
def test_the_kernel_accepts_proof_terms(text, goal):
    loaded = program(text)

    def work():
        found = next(read_query(loaded, goal).solutions(proofs=True))
        Checker(loaded.budget()).check(found.proof, found.goal)
        return found.unknowns

    assert run_deep(work) == []


def test_a_search_that_ends_leaves_the_store_as_it_was():
    loaded = program(PLUS)
    query = read_query(loaded, "plus X Y (s z)")
    mark = query.store.mark()
    search = Search(loaded, query.store, query.goal)
    assert [search.advance() for _ in range(4)] == [True, True, False, False]
    assert query.store.mark() == mark
    assert query.variables["X"].solution is None


def test_search_follows_a_roll_back():
    session, _ = load(COLOURS)
    loaded = program_of(session.state)
    assert len(list(read_query(loaded, "likes C").solutions())) == 2
    session.roll_back(len(session.state.steps) - 1)
    assert len(list(read_query(loaded, "likes C").solutions())) == 1


def append_steps(length):
    folder = SIGNATURES / "mini-list"
    text = "".join((folder / name).read_text("utf-8") for name in ["syntax.elf", "evaluation.elf"])
    loaded = program(text)

    def work():
        front = "(econs ez " * length + "enil" + ")" * length
        query = read_query(loaded, f"eval (eappend {front} (econs (es ez) enil)) V")
        value = next(query.solutions()).texts["V"]
        assert value == "vcons vz (" * length + "vcons (vs vz) vnil" + ")" * length
        budget = query.store.budget
        return budget.allowed - budget.reserve - budget.until_poll

    return run_deep(work)


def test_appending_takes_steps_in_proportion_to_the_length():
    assert append_steps(10_000) <= 10.1 * append_steps(1_000)


@pytest.mark.parametrize(
    "rule",
    [
        "p N <- p N",
        "p N <- p N <- p N",
        "p N <- p M",
        "p N <- (eq N N -> p N)",
        "p N <- {x} p x",
    ],
)
def test_an_endless_search_meets_the_limit(rule):
    with pytest.raises(LimitError) as caught:
        solutions(f"{PLUS} p : nat -> type. c : {rule}.", "p z", options=with_steps(20_000))
    assert caught.value.flag == "--max-search-steps"


def test_a_search_can_be_cancelled():
    loaded = program("p : type. c : p <- p.")

    def poll():
        raise CancelledError

    loaded.development.limits.poll = poll
    with pytest.raises(CancelledError):
        next(read_query(loaded, "p").solutions())


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("", "the query is empty"),
        (" . ", "the query is empty"),
        ("eq z z. eq z z", "more after its `.`"),
        ("eq z (z", "still open"),
        ("type", "this is a kind"),
        ("X : eq X z", "names the proof"),
    ],
)
def test_faulty_queries(goal, message):
    with pytest.raises(RejectedError, match=message):
        read_query(program(PLUS), goal)


def test_a_search_that_only_grows_is_stopped_before_its_steps_run_out(monkeypatch):
    blocks = itertools.count(0, 2_000_000)
    monkeypatch.setattr(sys, "getallocatedblocks", lambda: next(blocks))
    wide = " ".join(["z"] * 40)
    text = f"{NAT} p : {'nat -> ' * 40} type. c : p {' '.join(f'X{n}' for n in range(40))}"
    with pytest.raises(LimitError, match="objects in memory"):
        solutions(f"{text} <- p {wide}.", f"p {wide}", options=with_steps(1_000_000))

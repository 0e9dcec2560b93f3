"""The cache and the workers may save time, but never change an answer."""

import os
import random
import re
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import load

from lfpy.cache import storage
from lfpy.cli.verbose import listing
from lfpy.explain.output.as_json import as_json
from lfpy.loader.jobs import ClaimJob, Job
from lfpy.loader.session import Session
from lfpy.loader.state import Options
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check, Plan
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import counts_of

pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")

LINES = """
nat : type.
z : nat.
s : nat -> nat.
bit : type.
o : bit.
tm : type.
@ : tm -> tm -> tm.
%infix left 5 @.
fn : (tm -> tm) -> tm.
lit : bit -> tm.
one = s z.
eq : nat -> nat -> type.
rf : eq N N.
teq : tm -> tm -> type.
trf : teq E E.
_ : teq (lit o @ lit o @ lit o) ((lit o @ lit o) @ lit o) = trf.
add : nat -> nat -> nat -> type.
%mode add +A +B -C.
- : add z B B.
- : add (s A) B (s C) <- add A B C.
%worlds () (add _ _ _).
%total A (add A _ _).
%unique add +A +B -1C.
%solve sum : add one one _.
%query 1 * add one z X.
agree : add A B C -> add A B D -> eq C D -> type.
%mode agree +P +Q -R.
- : agree P Q rf.
%worlds () (agree _ _ _).
%total {} (agree _ _ _).
pred : nat -> nat -> type.
%mode pred +A -B.
- : pred z z.
- : pred (s A) A.
%worlds () (pred _ _).
%total {} (pred _ _).
%reduces B <= A (pred A B).
half : nat -> nat -> type.
%mode half +A -B.
- : half z z.
- : half (s A) (s C) <- pred A B <- half B C.
%worlds () (half _ _).
%total A (half A _).
flip : nat -> bit -> type.
%mode flip +A -B.
- : flip A o.
%worlds () (flip _ _).
%total {} (flip _ _).
size : tm -> nat -> type.
%mode size +E -N.
- : size (lit B) one <- flip z o.
- : size (E @ F) K <- size E M <- size F N <- add M N K.
- : size (fn E) N <- {x} size x z -> size (E x) N.
%block var : block {x:tm} {d:size x z}.
%worlds (var) (size _ _).
%total E (size E _).
""".strip().splitlines()

CONSTRUCTORS = {"z : nat.": "w : nat.", "o : bit.": "i : bit.", "rf : eq N N.": "no : eq z one."}
REWRITES = [
    ("left", "right"),
    (r" \+A", " -A"),
    (" -([BC])", r" +\1"),
    ("<=", "<"),
    ("= s z", "= z"),
    (r"size x z\}", "size x one}"),
    (r"\(var\)", "()"),
    ("%total", "%terminates"),
    ("flip A o", "flip A o <- size (lit o) _"),
    (r"pred \(s A\) A", "pred (s A) (s A)"),
    ("^nat : type.", "nat : type. %subord (nat nat)."),
    ("^o : bit.", "o : bit. b2 = bit."),
    ("^eq : nat", "nat : type. eq : nat"),
    ("^bit : type.", "bit : type. %name nat K."),
    ("^bit : type.", "bit : type. N1 : bit. X1 : bit."),
    ("^bit : type.", "bit : type. B : nat."),
    ("^bit : type.", "bit : type. C : nta."),
    ("^rf : eq N N", "rf : eq M M"),
    ("^bit : type.", "bit : type. x : tm -> tm -> tm."),
    ("^lit : bit -> tm.", "lit : bit -> tm. x : tm -> tm -> tm. %infix left 1 x."),
    ("^lit : bit -> tm.", "lit : bit -> tm. z : nat."),
    ("^s : nat -> nat.", "s : nat -> nat. %prefix 9 s."),
    ("^bit : type.", "bit : type. %sig S = { z : nat. }. %include S."),
    ("^bit : type.", "%use equality/integers. bit : type."),
    ("^o : bit.", "o : bit. }"),
    ("^one =", "%abbrev one ="),
    ("^s : nat", "%{ a shift }% s : nat"),
    ("^lit : bit", "lit : nat"),
    ("^flip :", "%freeze bit. o2 : bit. flip :"),
    ("^tm : type.", "%freeze bit. tm : type."),
]


def edited(rng, lines):
    lines = list(lines)
    choice = rng.random()
    if choice < 0.25:
        old, new = rng.choice(list(CONSTRUCTORS.items()))
        return [f"{line} {new}" if line == old else line for line in lines]
    if choice < 0.55:
        del lines[rng.choice([at for at, line in enumerate(lines) if line[0] in "-%"])]
        return lines
    old, new = rng.choice(REWRITES)
    for at in rng.sample(range(len(lines)), len(lines)):
        if re.search(old, lines[at]):
            lines[at] = re.sub(old, new, lines[at], count=1)
            break
    return lines


def run(path, folder="", jobs=1, options=None):
    def work():
        plan = Plan(jobs, str(folder))
        plan.min_parallel = 0
        check = Check(Session(options), [str(path)], plan)
        return check, check.remembered(), check.run()

    return run_deep(work)


def answer(path, folder="", jobs=1, options=None):
    check, remembered, report = run(path, folder, jobs, options)
    state = check.session.state
    places = [(o.name.start, o.span.start, o.offsets) for o in origins(state)]
    if remembered is not None:
        assert (remembered, report.diagnostics) == (counts_of(report), [])
    theorems = [(theorem.family.name, theorem.status) for theorem in report.theorems]
    told = [as_json(found) for found in report.diagnostics]
    return told, theorems, run_deep(lambda: listing(state)), places


def origins(state):
    constants = [constant for step in state.steps for constant in step.constants]
    return [state.development.origins[constant] for constant in constants]


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "project" / "a.elf"
    path.parent.mkdir()
    path.write_text("\n".join(LINES))
    return path


def saved(source, lines):
    """In a dozen files, so that most are unchanged by an edit."""
    names = [f"part{number}.elf" for number in range(12)]
    parts = {name: [] for name in names}
    name = names[0]
    for line in lines:
        name = names[LINES.index(line) * 12 // len(LINES)] if line in LINES else name
        parts[name].append(line)
    for name, part in parts.items():
        source.with_name(name).write_text("\n".join(part))
    source.with_suffix(".cfg").write_text("\n".join(names))
    return source.with_suffix(".cfg")


@pytest.mark.parametrize("seed", range(int(os.environ.get("LFPY_EDIT_SEEDS", "4"))))
def test_random_edits_get_the_same_answer_cached_and_in_parallel(source, tmp_path, seed):
    rng, lines, verdicts = random.Random(seed), LINES, set()
    for _ in range(20):
        source.write_text("\n".join(lines))
        path = saved(source, lines) if seed % 2 else source
        expected = answer(path)
        assert answer(path, tmp_path / "cache", jobs=3) == expected
        verdicts.add(not expected[0])
        lines = edited(rng, lines if rng.random() < 0.4 else LINES)
    assert verdicts == {True, False}


def rechecked(check):
    jobs = [job for step in check.session.state.steps for job in step.jobs]
    claims = [job.claim for job in jobs if isinstance(job, ClaimJob) and job.seconds]
    return {family.name for claim in claims for family in claim.families}


def test_an_edit_to_a_proof_spares_the_theorems_that_use_it(source, tmp_path):
    assert "half" in rechecked(run(source, tmp_path / "cache")[0])
    source.write_text(source.read_text().replace("pred (s A) A.", "pred (s Q) Q."))
    check, remembered, report = run(source, tmp_path / "cache")
    # The proof of `half` reads the clauses of `pred`, to prove its `%reduces`.
    assert (remembered, report.ok, rechecked(check)) == (None, True, {"pred", "half"})
    source.write_text(source.read_text().replace("flip A o.", "flip Q o."))
    assert rechecked(run(source, tmp_path / "cache")[0]) == {"flip"}
    assert run(source, tmp_path / "cache")[1].proved == 6
    assert list(source.parent.iterdir()) == [source]


def test_only_what_an_edit_can_change_is_reconstructed_again(source, tmp_path):
    assert run(source, tmp_path / "cache")[0].recalled == 0
    source.write_text("% A comment moves everything.\n" + source.read_text())
    whole = run(source, tmp_path / "cache")[0].recalled
    assert whole == len([line for line in LINES if line[0] != "%"])
    source.write_text(source.read_text().replace("flip A o.", "flip Q o."))
    assert run(source, tmp_path / "cache")[0].recalled == whole - 1
    source.write_text(source.read_text().replace("one = s z", "one = s (s z)"))
    # So is the one clause that names it.
    assert run(source, tmp_path / "cache")[0].recalled == whole - 2


def test_a_remembered_constant_is_refused_where_it_is_now_forbidden(source, tmp_path):
    source.write_text("t : type. a : t.")
    assert not answer(source, tmp_path / "cache")[0]
    source.write_text("t : type. %freeze t. a : t.")
    cached = answer(source, tmp_path / "cache")
    assert cached == answer(source)
    assert [found["kind"] for found in cached[0]] == ["freeze"]


def test_what_no_load_uses_any_more_leaves_the_cache(source, tmp_path):
    sizes = []
    for number in range(12):
        text = f"t{number} : type." + "".join(f" c{at} : t{number}." for at in range(200))
        source.write_text(text)
        assert answer(source, tmp_path / "cache") == answer(source)
        sizes += [file.stat().st_size for file in (tmp_path / "cache").iterdir()]
    assert max(sizes) < 4 * sizes[0]


@pytest.mark.parametrize("fault", ["", "- : t150 z z."])
def test_workers_that_start_during_a_long_load_change_no_answer(source, tmp_path, fault):
    lines = ["nat : type. z : nat. s : nat -> nat."]
    for at in range(300):
        call = f" <- t{at - 1} B C" if at else ""
        lines.append(
            f"t{at} : nat -> nat -> type. %mode t{at} +A -B. - : t{at} z z."
            f" - : t{at} (s A) {'C' if at else 'B'} <- t{at} A B{call}."
            f" %worlds () (t{at} _ _). %total A (t{at} A _)."
            + (f" %total A (t{at - 1} A _)." if at % 7 == 1 else "")
        )
    source.write_text("\n".join(lines).replace(fault, ""))
    expected = answer(source)
    assert [status for _, status in expected[1]].count("proved") == (150 if fault else 300)
    assert answer(source, tmp_path / "cache", jobs=3) == expected
    assert answer(source, tmp_path / "cache", jobs=3) == expected


def test_the_flags_are_part_of_the_key(source, tmp_path):
    source.write_text("t : type. %thaw t.")
    assert run(source, tmp_path / "cache", options=Options(unsafe=True))[2].ok
    _, remembered, report = run(source, tmp_path / "cache")
    assert (remembered, report.ok) == (None, False)


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-5], lambda data: data[:20] + b"9" + data[21:]]
)
def test_a_damaged_cache_is_ignored_and_mended(source, tmp_path, damage):
    expected = answer(source, tmp_path / "cache")
    [file] = (tmp_path / "cache").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    check, remembered, _ = run(source, tmp_path / "cache")
    assert (remembered, check.reused) == (None, 0)
    assert run(source, tmp_path / "cache")[1] is not None
    assert answer(source, tmp_path / "cache") == expected


def test_a_cache_that_cannot_be_written_costs_nothing_else(source):
    assert answer(source, source / "under a file") == answer(source)


def test_concurrent_writers_leave_one_whole_file(source, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: answer(source, tmp_path / "cache"), range(4)))
    assert answers == [answer(source)] * 4
    assert len(list((tmp_path / "cache").iterdir())) == 1
    assert run(source, tmp_path / "cache")[1] is not None


def test_the_cache_is_bounded_and_removes_only_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "MAX_FILES", 3)
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache" / "notes.txt").write_text("mine")
    for number in range(6):
        (tmp_path / f"{number}.elf").write_text("t : type.")
        run(tmp_path / f"{number}.elf", tmp_path / "cache")
    names = [path.name for path in (tmp_path / "cache").iterdir()]
    assert (len(names), "notes.txt" in names) == (4, True)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no workers without fork")
def test_a_worker_that_dies_is_an_error():
    from lfpy.running.workers import Crew

    session, _ = load("t : type.")
    parent, step = os.getpid(), session.state.steps[0]

    class Fatal(Job):
        def check(self, facts):
            if os.getpid() != parent:
                os.kill(os.getpid(), signal.SIGKILL)
            return []

    step.jobs.append(Fatal(session.state.development, step.span, []))
    crew = Crew(session, 1, 0)
    crew.tend()
    [(worker, _)] = crew.workers.values()
    os.waitid(os.P_PID, worker, os.WEXITED | os.WNOWAIT)
    crew.finish(lambda fraction: None)
    crew.close()
    session.run_jobs()
    [error] = assess(session.state).errors
    assert (error.kind, error.message) == ("internal", "a worker process died of signal 9")


def test_two_domains_may_use_one_name(source, tmp_path):
    text = """%use word32. %use equality/integers. p : prove+ X Y Z P -> type. %mode p +D. - : p D.
    %worlds () (p _). %total {} (p _)."""
    for ending in ("", " a : type."):
        source.write_text(text + ending)
        check, _, report = run(source, tmp_path / "cache")
        assert report.ok
    assert rechecked(check) == set()


@pytest.mark.parametrize(
    "addition",
    [
        "X : t.",
        "X : oops.",
        "X1 : t.",
        "X1 : oops.",
        "a : t.",
        "a : oops.",
        "%name t Q.",
        "%prefix 5 f.",
        "x : t -> t. %postfix 5 x.",
        "%sig S = { a : t. }. %struct A : S. %open A.",
        "%freeze p.",
    ],
)
def test_an_unchanged_file_is_read_in_the_light_of_those_before_it(source, tmp_path, addition):
    first, later, both = source, source.with_name("b.elf"), source.with_suffix(".cfg")
    later.write_text("c : p X a. d : p _ _. e : {x} p x (f (f x)). g : q f.")
    both.write_text("a.elf\nb.elf")
    rules = "t : type. a : t. f : t -> t. p : t -> t -> type. q : (t -> t) -> type. "
    first.write_text(rules)
    before = answer(both, tmp_path / "cache")
    first.write_text(rules + addition)
    assert answer(both, tmp_path / "cache") == answer(both) != before
    assert run(both, tmp_path / "cache")[0].recalled >= 5


def in_turn(source, folder, texts, limit=None):
    """The answer for the last of `texts`, once it is seen to be that of a run with no cache."""
    for text in texts:
        source.write_text(text)
        options = [Options(), Options()]
        for each in options if limit else []:
            each.limits.steps = limit
        cached = answer(source, folder, options=options[0])
        assert cached == answer(source, options=options[1])
    return cached


def test_a_constant_that_subordination_has_shaped_is_checked_again(source, tmp_path):
    binders = "".join(f"[x{at}] " for at in range(40))
    start = "t : type. d : type. w : type. k : d. mk : t -> w. box : w -> type. "
    rule = f"""q : {{y:t}} {{f:{"d -> " * 40}w}} (box (mk y) -> box (f{" k" * 40})) -> type.
    c : q _ ({binders}mk _) ([b] b). """
    claim = "%mode q -Y +F -E. %worlds () (q _ _ _). %total {} (q _ _ _)."
    edge = "g : d -> t. "
    assert not in_turn(source, tmp_path / "cache", [start + edge + rule + claim])[0]
    told, theorems, *_ = in_turn(source, tmp_path / "cache", [start + rule + edge + claim])
    assert ([found["kind"] for found in told], theorems) == (["coverage"], [("q", "failed")])


def test_an_abbreviation_with_no_body_stays_a_constant(source, tmp_path):
    text = "t : type. %abbrev a : t. p : t -> type."
    assert not in_turn(source, tmp_path / "cache", [text, f"{text} c : p a."])[0]


@pytest.mark.parametrize("arrow", ["->", "<-"])
def test_a_stray_arrow_keeps_its_help(source, tmp_path, arrow):
    [error], *_ = in_turn(source, tmp_path / "cache", [f"t : type.\na : t.\n  {arrow} t."] * 2)
    assert "delete its `.`" in error["help"][0]


def test_what_search_defines_keeps_the_names_of_its_binders(source, tmp_path):
    text = """tm : type. z : tm. lam : (tm -> tm) -> tm. p : tm -> type. r : tm -> type.
    c : p (lam [x] lam [x] z). %define f : tm -> tm = F %solve _ : p (lam F). e : r (f z)."""
    lines = in_turn(source, tmp_path / "cache", [text, text.replace("[x]", "[y]")])[2]
    assert "[y" in lines[-1]


def test_the_steps_of_a_check_do_not_depend_on_those_before_it(source, tmp_path):
    pairs = "".join(f" {{x{at}:t}} {{d{at}:o x{at}}}" for at in range(4))
    blocks = "".join(f"%block w{at} : block{pairs}. " for at in range(20))
    world = " | ".join(f"w{at}" for at in range(20))
    text = f"""t : type. o : t -> type. %block one : block {{x:t}} {{d:o x}}. {blocks}
    r : t -> type. %subord (o r). %worlds (one) (r _).
    s : t -> type. %subord (o s). %worlds (one | w0) (s _).
    p : t -> type. - : p X <- r X. %worlds ({world}) (p _).
    q : t -> type. - : q X <- r X <- s X. %worlds ({world}) (q _)."""
    edit = text.replace("q X <- r X <- s X", "q Y <- r Y <- s Y")
    for limit in range(300, 1000, 100):
        in_turn(source, tmp_path / "cache", [text, edit], limit)
    assert not answer(source)[0]

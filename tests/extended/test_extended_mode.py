# ruff: noqa: E501
"""The extended mode: what it accepts, what it still refuses, and how it is turned on."""

import json
import re

import pytest
from support import NAT, ROOT, errors, kinds, load
from support import lfpy as run

import lfpy
from lfpy.loader.configurations import Finder
from lfpy.loader.state import Options
from lfpy.lsp.project import Project
from lfpy.running.stack import run_deep

LINE = "% lfpy: extended\n"
CALCULUS = (ROOT / "tests/prover/lambda.elf").read_text("utf-8").partition("preservation :")[0]
STATEMENT = """
ok : tm -> type.  ok/value : ok E <- value E.  ok/step : ok E <- step E E'.
progress : of E T -> ok E -> type.  %mode progress +D -O.
"""
CLAIMS = "%worlds () (progress _ _).  %total D (progress D _).\n"
PROGRESS = """\
- : progress of/triv (ok/value value/triv).
- : progress (of/lam _) (ok/value value/lam).
- : progress (of/app _ D1) (ok/step (step/app1 S)) <- progress D1 (ok/step S).
- : progress (of/app D2 D1) (ok/step (step/app2 S V)) <- progress D1 (ok/value V) <- progress D2 (ok/step S).
- : progress (of/app D2 D1) (ok/step (step/beta V)) <- progress D1 (ok/value value/lam) <- progress D2 (ok/value V).
- : progress (of/pair _ D1) (ok/step (step/pair1 S)) <- progress D1 (ok/step S).
- : progress (of/pair D2 D1) (ok/step (step/pair2 S V)) <- progress D1 (ok/value V) <- progress D2 (ok/step S).
- : progress (of/pair D2 D1) (ok/value (value/pair W V)) <- progress D2 (ok/value W) <- progress D1 (ok/value V).
- : progress (of/fst D) (ok/step (step/fst S)) <- progress D (ok/step S).
- : progress (of/fst D) (ok/step (step/fst-pair W V)) <- progress D (ok/value (value/pair W V)).
- : progress (of/snd D) (ok/step (step/snd S)) <- progress D (ok/step S).
- : progress (of/snd D) (ok/step (step/snd-pair W V)) <- progress D (ok/value (value/pair W V)).
- : progress (of/inl D) (ok/step (step/inl S)) <- progress D (ok/step S).
- : progress (of/inl D) (ok/value (value/inl V)) <- progress D (ok/value V).
- : progress (of/inr D) (ok/step (step/inr S)) <- progress D (ok/step S).
- : progress (of/inr D) (ok/value (value/inr V)) <- progress D (ok/value V).
- : progress (of/case _ _ D) (ok/step (step/case S)) <- progress D (ok/step S).
- : progress (of/case _ _ D) (ok/step (step/case-inl V)) <- progress D (ok/value (value/inl V)).
- : progress (of/case _ _ D) (ok/step (step/case-inr V)) <- progress D (ok/value (value/inr V)).
""".splitlines(keepends=True)
PLUS = f"""{NAT}
plus : nat -> nat -> nat -> type.  %mode plus +M +N -P.
plus/z : plus z N N.  plus/s : plus (s M) N (s P) <- plus M N P.
eq : nat -> nat -> type.  refl : eq N N.
"""
UNIQUE = "unique : plus M N P -> plus M N Q -> eq P Q -> type.  %mode unique +D +E -F.\n"
UNIQUE_CLAIMS = "%worlds () (unique _ _ _).  %total D (unique D _ _).\n"
HALF = f"""{NAT}
bit : type.  lo : bit.  hi : bit.
parity : nat -> bit -> type.  %mode parity +N -B.
- : parity z lo.
- : parity (s N) hi <- parity N lo.
- : parity (s N) lo <- parity N hi.
%worlds () (parity _ _).
%total N (parity N _).
"""
PRED = f"""{NAT}
two : nat -> nat -> nat -> type.  %mode two +N -A -B.
- : two (s (s N)) (s N) N.
%reduces A < N (two N A _).
"""
WALK = """%terminates {} (two _ _ _).
walk : nat -> type.  %mode walk +N.
- : walk N <- two N A B <- walk A <- walk B.
%terminates N (walk N).
"""
# Each is true, and refused by Twelf's rules.
LIFTED = {
    "outputs shared out": HALF,
    "progress": CALCULUS + STATEMENT + "".join(PROGRESS) + CLAIMS,
    "an equation refines the inputs": f"""{PLUS}{UNIQUE}- : unique plus/z plus/z refl.
        - : unique (plus/s D) (plus/s E) refl <- unique D E refl.\n{UNIQUE_CLAIMS}""",
    "outputs shared out under a binder": """tm : type.  lam : (tm -> tm) -> tm.  c : tm.
        bit : type.  lo : bit.  hi : bit.
        odd : tm -> bit -> type.  %mode odd +E -B.
        - : odd c lo.
        - : odd (lam E) hi <- {x} odd x lo -> odd (E x) lo.
        - : odd (lam E) lo <- {x} odd x lo -> odd (E x) hi.
        %block var : block {x:tm} {d:odd x lo}.  %worlds (var) (odd _ _).  %total E (odd E _).""",
    "two reductions": PRED + "%reduces B < N (two N _ B).\n" + WALK,
    "two reductions in a theorem": f"""{NAT}
        two : nat -> nat -> nat -> type.  %mode two +N -A -B.
        - : two z z z.  - : two (s N) N N.
        %worlds () (two _ _ _).  %total {{}} (two _ _ _).
        %reduces A <= N (two N A _).  %reduces B <= N (two N _ B).
        walk : nat -> type.  %mode walk +N.
        - : walk z.  - : walk (s N) <- two N A B <- walk A <- walk B.
        %worlds () (walk _).  %total N (walk N).""",
    "a fact under a binder": f"""{NAT}key : type.
        less : key -> nat -> nat -> type.  %mode less +K +N -M.  - : less K (s N) N.
        %reduces M < N (less _ N M).  %terminates {{}} (less _ _ _).
        down : nat -> type.  %mode down +N.  - : down N <- ({{k}} less k N M) <- down M.
        %terminates N (down N).""",
    "through a definition": f"""{NAT}one = s z.
        p : nat -> type.  %mode p +N.  - : p one <- p z.  %terminates N (p N).""",
    "a definition against the mode": PLUS + "given : type.\n%abbrev d : given -> plus z N N = [_] plus/z.",
    "an unused alias": f"""{NAT}number = nat.
        p : nat -> type.  %mode p +N.  - : p N.  %worlds () (p _).  %total {{}} (p _).""",
    "worlds after termination": PLUS
    + "%terminates M (plus M _ _).  %worlds () (plus _ _ _).  %total M (plus M _ _).",
    "an assumption of a frozen family": f"""{NAT}key : type.
        at : key -> nat -> type.  %mode at +K -N.  %block b : block {{k:key}} {{d:at k z}}.
        %worlds (b) (at _ _).  %total {{}} (at _ _).
        ask : nat -> type.  %mode ask -N.  - : ask N <- {{k}} at k z -> at k N.
        %worlds () (ask _).  %total {{}} (ask _).""",
}  # fmt: skip
FALSE = {
    "one output is not taken": (HALF.replace("- : parity (s N) lo <- parity N hi.", ""), "coverage"),
    "the calls differ": (HALF.replace("lo <- parity N hi", "lo <- parity z hi"), "coverage"),
    "two lemmas do not share outputs": (
        HALF + """q : nat -> nat -> type.  %mode q +M +N.
        - : q M N <- parity M lo.  - : q M N <- parity N hi.
        %worlds () (q _ _).  %total {} (q _ _).""", "coverage",
    ),
    "an equation that no call gives": (
        f"{PLUS}same : {{M}} {{N}} eq M N -> type.  %mode same +M +N -E.  - : same M M refl.\n"
        "%worlds () (same _ _ _).  %total {} (same _ _ _).", "coverage",
    ),
    "a circular equation": (
        f"{PLUS}{UNIQUE}- : unique D E refl <- unique D E refl.\n{UNIQUE_CLAIMS}", "termination",
    ),
    "a reduction that was never claimed": (PRED + WALK, "termination"),
    "a late world whose assumption loops": (
        f"""{PLUS}%terminates M (plus M _ _).
        %block b : block {{x:nat}} {{d:{{N}} {{P}} plus x N P <- plus x N P}}.
        %worlds (b) (plus _ _ _).""", "termination",
    ),
    "a late world whose assumption grows": (
        f"""{PRED}%block b : block {{x:nat}} {{d:two x (s x) z}}.  %worlds (b) (two _ _ _).""",
        "termination",
    ),
    "a late world whose assumption calls a later family": (
        """p : type.  %mode p.  q : type.  %mode q.  - : q <- p.  %block b : block {d : p <- q}.
        %terminates {} (p).  %terminates {} (q).  %worlds (b) (p) (q).""", "termination",
    ),
    "a fact under a parameter that breaks it": (
        f"""{NAT}p : nat -> nat -> type.  - : p (s N) N.  %reduces N < M (p M N).
        r : p z z -> nat -> nat -> type.  - : r D M N <- p M N.  %reduces N < M (r _ M N).
        q : nat -> nat -> type.  - : q M N <- {{d:p z z}} r d M N.  %reduces N < M (q M N).""",
        "termination",
    ),
    "a second world": (HALF + "%block b : block {x:nat}.  %worlds (b) (parity _ _).", "freeze"),
    "a constructor behind an alias": (
        f"""{NAT}number = nat.  extra : number.
        p : nat -> type.  %mode p +N.  - : p z.  - : p (s N).  %worlds () (p _).  %total {{}} (p _).""",
        "coverage",
    ),
    "a clause against the mode": (PLUS + "any : plus z N P.", "mode"),
}  # fmt: skip


@pytest.mark.parametrize("name", LIFTED)
def test_it_accepts_a_true_proof_and_is_named_in_the_error_without_it(name):
    report = load(LINE + LIFTED[name])[1]
    assert not report.diagnostics
    assert all(theorem.status == "proved" for theorem in report.theorems)
    assert any("extended mode" in help for help in errors(LIFTED[name])[0].help)


@pytest.mark.parametrize("name", FALSE)
def test_it_refuses_a_false_claim_and_is_not_named_in_the_error_without_it(name):
    text, kind = FALSE[name]
    assert kinds(LINE + text)[:1] == [kind]
    assert not any("extended mode accepts" in help for help in errors(text)[-1].help)


def test_an_equation_may_not_wait_under_any_of_a_familys_reductions():
    text = f"""{NAT}p : nat -> nat -> nat -> nat -> type.  %mode p +K +L *A *B.  - : p K K X X.
    %reduces A = B (p _ _ A B).  %reduces K = L (p K L _ _).  %terminates {{}} (p _ _ _ _).
    r : nat -> nat -> type.  %mode r +M +N.
    - : {{F:nat -> nat}} r M N <- p z z (F z) M <- p z z (F z) (s N).
    %reduces N < M (r M N).  %terminates {{}} (r _ _).
    q : nat -> type.  %mode q +M.  - : q M <- r M M <- q M.  %terminates M (q M)."""
    [error] = errors(LINE + text)
    assert error.message == "the `%reduces` of `p` may not hold of what search returns"


@pytest.mark.parametrize("at", range(len(PROGRESS)))
def test_progress_needs_each_clause_and_the_missing_one_can_be_pasted_in(at):
    rest = LINE + CALCULUS + STATEMENT + "".join(PROGRESS[:at] + PROGRESS[at + 1 :])
    (error,) = errors(rest + CLAIMS)
    assert (error.kind, len(error.clauses) > 0) == ("coverage", True)
    pasted = errors(rest + "\n".join(error.clauses) + "\n" + CLAIMS)
    assert {(found.kind, found.goal is not None) for found in pasted} == {("mode", True)}


@pytest.mark.parametrize(
    ("text", "count"),
    [(CALCULUS + STATEMENT + CLAIMS, 19), (PLUS + UNIQUE + UNIQUE_CLAIMS, 2)],
    ids=["progress", "uniqueness"],
)
def test_the_prover_needs_no_factoring_lemma(text, count):
    proofs = lfpy.prove(text=text, extended=True, seconds=200)
    assert (proofs.ok, len(proofs.clauses)) == (True, count)


def test_the_prover_supplies_a_missing_combination():
    rest = "".join(PROGRESS[:4] + PROGRESS[5:])
    proofs = lfpy.prove(text=LINE + CALCULUS + STATEMENT + rest + CLAIMS, seconds=200)
    assert proofs.ok
    (clause,) = proofs.clauses
    assert "step/beta" in clause
    assert not re.search(r"<- .* _\b", clause)


@pytest.mark.parametrize(
    ("text", "is_on"),
    [
        (HALF + LINE, True),
        ("  %%  lfpy: extended \n" + HALF, True),
        (f"%{{\n{LINE}}}%\n" + HALF, False),
        (HALF + "%.\n" + LINE, False),
        ("% not lfpy: extended\n" + HALF, False),
    ],
)
def test_the_comment_line_counts_anywhere_but_in_what_is_commented_out(text, is_on):
    assert lfpy.check(text=text).ok == is_on


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.elf").write_text(HALF + "%{ }%\n")
    (tmp_path / "b.elf").write_text(
        "q : nat -> type.  %mode q +N.  - : q N <- parity N B.  %worlds () (q _).  %total {} (q _).\n"
        "r : nat -> type.  %mode r +N.  - : r N.  %worlds () (r _).  %total {} (r _).\n"
    )
    (tmp_path / "inner.cfg").write_text("a.elf\nb.elf\n")
    (tmp_path / "sources.cfg").write_text("inner.cfg\n")
    return tmp_path


@pytest.mark.parametrize("name", ["sources.cfg", "inner.cfg", "a.elf", "b.elf"])
def test_any_file_turns_it_on_for_all_and_the_cache_and_the_editor_follow(folder, name):
    project = None

    def verdicts():
        nonlocal project
        configuration = Finder({}).find(str(folder / "a.elf"))
        project = project or Project(configuration, Options())
        project.configuration = configuration
        project.update({})
        while not project.is_loaded:
            project.advance()
        project.session.run_jobs()
        return (
            not project.diagnostics(),
            run("check", folder).returncode == 0,
            lfpy.check(folder).ok,
        )

    plain = (folder / name).read_text()
    assert run_deep(verdicts) == (False, False, False)
    (folder / name).write_text(LINE + plain)
    assert run_deep(verdicts) == (True, True, True)
    (folder / name).write_text(plain)
    assert run_deep(verdicts) == (False, False, False)


def test_audit_names_the_theorems_that_need_it(folder):
    for _ in ("cold", "warm"):
        audit = json.loads(run("audit", folder, "--extended", "--json").stdout)
        needs = {theorem["name"]: theorem["extended"] for theorem in audit["theorems"]}
        assert needs == {"parity": True, "q": True, "r": False}
    assert "needs          the extended mode" in run("audit", folder, "--extended").stdout
    assert run("audit", folder, "--extended", "--proof", "parity").returncode == 0

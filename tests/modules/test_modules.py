"""What signatures and structures mean, and what is refused."""

import pytest
from support import NAT, errors, lfpy, load

from lfpy.syntax.printer import show_declaration

POINTED = "%sig P = { t : type. c : t. }.\n"
EQ = "eq : nat -> nat -> type. refl : eq N N.\n"
COPY = """%sig COPY = { t : type. a : t. b : t -> t. copy : t -> t -> type. %mode copy +X -Y.
  copy/a : copy a a. copy/b : copy (b X) (b Y) <- copy X Y. }.
"""
TOTAL = "%mode copy +X -Y. %worlds () (copy _ _). %total X (copy X _).\n"

ACCEPTED = {
    "empty and nameless": "%sig E = { }. %sig _ = E. %struct _ : E. %include { }. %include E.",
    "three name spaces": "%sig S = { }. %struct S : S. S : type.",
    "aliases": "%struct A : P. %struct B = A. %open B. d : A.t = B.c. e : B.t = c.",
    "inner structure": "%sig Q = { %struct I : P. }. %struct A : Q. %open A. d : A.I.t = I.c.",
    "opened inside": "%sig Q = { %struct I : P. %open I. }. %struct A : Q. d : A.I.t = A.c.",
    "opened from outside": "%struct A : P. %struct B : { %open A. }. d : A.t = B.c.",
    "outer name comes back": "%sig S = { z : type. }. d : nat = z.",
    "outer structure comes back": "%struct A : P. %sig S = { %struct A : { }. }. d = A.c.",
    "structure from its own part": "%struct A : { %struct I : P. }. %struct A = A.I. d = A.c.",
    "not sealed": "%struct A : P. d : A.t. %query 2 * A.t.",
    "hidden from search": "k : type. %sig S = { x : k. %query 1 * k. }. %query 0 * k.",
    "each copy adds": "k : type. %sig S = { x : k. }. %include S. %struct A : S. %query 2 * k.",
    "kept tables": "k : type. %tabled k. %keepTable k. "
    "%sig S = { x : k. %querytabled 1 * k. }. %querytabled 0 * k.",
    "fixity": "%struct A : { t : type. c : t. + : t -> t -> t. %infix left 1 +. }. "
    "d = A.c A.+ A.c. %open A. e = c + c.",
    "definitions": "%struct A : { %include P. d : t = c. p : t -> type. q : p c. }. "
    "e : A.p A.d = A.q.",
    "solve": "%struct A : { %include P. %solve d : t. }. e : A.t = A.d.",
    "total after include": f"{COPY} %include COPY. {TOTAL}",
    "total after open": f"{COPY} %struct A : COPY. %open A. {TOTAL}",
    "full mode and freeze": "%struct A : { f : nat -> type. }. %mode +{X:nat} A.f X. %freeze A.f.",
    "blocks": "%struct A : { t : type. %block b : block {x:t}. %block u = (b). }. "
    "f : A.t -> type. %mode f +X. %worlds (A.u) (f _).",
    "where": "%struct A : P %where { t := nat. c := s z. }. d : eq A.c (s z) = refl.",
    "where after a body": "%struct A : { z : nat. } %where { z := s z. }. d : eq A.z (s z) = refl.",
    "where in a signature": "%sig Q = P %where { t := nat. }. %struct A : Q %where { c := z. }. "
    "d : eq A.c z = refl.",
    "implicit arguments": "%struct A : { r : eq X X. } %where { r := refl. }. d : eq z z = A.r.",
    "dependent family": "%struct A : { p : nat -> type. q : p z. } "
    "%where { p := [x] eq x z. q := refl. }. d : eq z z = A.q.",
    "shared structure": "%struct B : P. %struct A : { %struct I : P. d : I.t. } "
    "%where { %struct I := B. }. e : B.t = A.d.",
    "no longer strict": "%struct A : { f : nat -> nat. d = [x] f x. } %where { f := [x] z. }. "
    "e : eq (A.d z) (A.d (s z)) = refl.",
}

# Each with the kind of its one error, and the text at which that points.
REFUSED = {
    "hidden": ("d : t.", "type", "t"),
    "no path into a signature": ("d : P.t.", "type", "P.t"),
    "copies differ": ("%struct A : P. %struct B : P. d : A.t = B.c.", "type", "B.c"),
    "includes differ": ("%include P. d = c. %include P. e : t = d.", "type", "d"),
    "no free variable": ("%struct A : P. d : eq A.U z.", "type", "A.U"),
    "shadowed whole": ("%struct A : P. %struct A : { }. d = A.c.", "type", "A.c"),
    "open a signature": ("%open P.", "type", "P"),
    "include a structure": ("%struct A : P. %include A.", "type", "A"),
    "inner signature": ("%sig S = { %sig T = { }. }. %include T.", "type", "T"),
    "recursive": ("%sig S = { %include S. }.", "type", "S"),
    "second signature": ("%sig P = { }.", "type", "P"),
    "second constant": ("%sig S = { - : nat. - : nat. }.", "type", "- : nat."),
    "second by include": ("%sig S = { t : type. %include P. }.", "type", "%include P."),
    "second structure": ("%sig S = { %struct A : P. %struct A : P. }.", "type", "A"),
    "qualified declaration": ("%struct A.B : P.", "syntax", "A.B"),
    "qualified block": ("%block A.b : block {x:nat}.", "syntax", "A.b"),
    "qualified short mode": ("%struct A : P. %mode A.t.", "syntax", "A.t"),
    "domain": ("%sig S = { %use equality/strings. }.", "type", "%use equality/strings."),
    "frozen copy": ("%sig S = { x : nat. }. %freeze nat. %include S.", "freeze", "%include S."),
    "never closed": ("%sig S = { x : nat.", "syntax", "%sig S = {"),
    "last dot missing": ("%sig S = { x : nat }. %include S.", "syntax", ""),
    "stray brace": ("}.", "syntax", "}"),
    "one error for a lost name": ("%struct A : { x : no. }. d = A.x.", "type", "no"),
    "no component": ("%include P %where { u := nat. }.", "type", "u"),
    "two values": ("%include P %where { t := nat. } %where { t := nat. }.", "type", "t"),
    "defined": ("%include { d = z. } %where { d := s z. }.", "type", "d"),
    "ill-typed value": ("%include P %where { c := z. }.", "type", "z"),
    "wrong index": ("%include { r : eq z (s z). } %where { r := refl. }.", "type", "refl"),
    "too special": ("%include { r : eq X Y. } %where { r := refl. }.", "type", "refl"),
    "free variable": ("%include { x : nat. } %where { x := s N. }.", "type", "s N"),
    "hole": ("%include { x : nat. } %where { x := _. }.", "type", "_"),
    "function type": ("%include P %where { t := nat -> nat. }.", "type", "nat -> nat"),
    "kind as value": ("%include P %where { t := type. }.", "type", "type"),
    "too small": (
        "%struct B : { }. %include { %struct I : P. } %where { %struct I := B. }.",
        "type",
        "B",
    ),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_accepted(name):
    assert [found.message for found in errors(NAT + EQ + POINTED + ACCEPTED[name])] == []


@pytest.mark.parametrize("name", REFUSED)
def test_refused(name):
    text, kind, place = REFUSED[name]
    assert [(e.kind, e.span.text) for e in errors(NAT + EQ + POINTED + text)] == [(kind, place)]


def test_a_constant_prints_under_its_first_name():
    session, _ = load(f"{POINTED} %struct A : P. %open A. d : t.")
    development = session.state.development
    assert show_declaration(development.signature.constants[-1], development.scope) == "d : A.t."


def test_a_clause_that_came_through_a_definition_leaves_too():
    development = load("k : type. a : k. %sig S = { u = k. x : u. }.")[0].state.development
    constructors = development.signature.constructors(development.scope.lookup("k"))
    assert [constant.name for constant in constructors] == ["a"]


def test_the_kernel_checks_every_copy_and_value():
    session, _ = load(f"{NAT}{POINTED} %struct A : P %where {{ t := nat. }}.")
    jobs = session.state.steps[-1].jobs
    assert [(job.constant.name, job.diagnostics) for job in jobs] == [("A.t", []), ("A.c", [])]


@pytest.mark.parametrize(
    "level",
    [
        "%sig S{1} = {{ %struct L : S{0}. %struct R : S{0}. }}.",
        "%struct S{1} : {{ %struct L = S{0}. %struct R = S{0}. }}.",
    ],
)
def test_doubling_ends_at_a_limit(level, monkeypatch):
    monkeypatch.setattr("lfpy.loader.modules.namespaces.MAX_WORK", 100_000)
    text = "%sig S0 = { t : type. }. %struct S0 : S0.\n"
    text += "\n".join(level.format(n, n + 1) for n in range(60))
    assert [found.kind for found in errors(text)] == ["limit"]


def test_nesting_ends_at_a_limit():
    assert [found.kind for found in errors("%include { " * 500 + "}. " * 500)] == ["limit"]


def test_a_file_without_modules_does_not_import_them(tmp_path):
    (tmp_path / "nat.elf").write_text(NAT)
    run = lfpy("check", "--no-cache", tmp_path / "nat.elf", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "totality" in run.stderr or "lfpy.loader" in run.stderr
    assert "loader.modules" not in run.stderr

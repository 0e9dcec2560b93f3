import json

from support import NAT, lfpy


def theorem(name, clause, prefix=""):
    claims = f"%worlds () ({name} _). {prefix} %total {{}} ({name} _)."
    return f"{name} : nat -> type. %mode {name} +N. {clause} {claims}\n"


def audit(text, *options):
    return lfpy("audit", "-", *options, input=text)


def rests_on(done):
    return {
        entry["name"]: (entry["status"], [(a["kind"], a["needed"]) for a in entry["rests_on"]])
        for entry in json.loads(done.stdout)["theorems"]
    }


def test_a_theorem_in_words():
    done = audit(
        f"""{NAT}le : nat -> nat -> type.  refl : le N N.
        %block var : some {{n:nat}} block {{d:le n n}}.
        t : le N N -> le M N -> type.  %mode t -E +N.  - : t refl D.
        %worlds (var) (t _ _).  %total {{}} (t _ _).
        open : nat -> type.  %mode open +N."""
    )
    assert done.returncode == 0
    assert done.stdout == (
        "t: proved  (<stdin>:7)\n"
        "  for all        N1 : nat\n"
        "                 M : nat\n"
        "                 N : le M N1\n"
        "  there exists   E : le N1 N1\n"
        "  such that      t E N\n"
        "  in contexts of var : some {n:nat} block {d:le n n}\n\n"
        "With a %mode and no %total, so not shown to be total:\n"
        "  open  (<stdin>:9)\n\n"
        "ok: 1 theorem proved, 0 assumptions, 1 with a %mode and no %total\n"
    )


def test_trust_reaches_the_callers_and_no_others():
    text = NAT + theorem("lemma", "", "%trustme") + theorem("user", "- : user N <- lemma N.")
    text += theorem("apart", "- : apart N.") + theorem("idle", "- : idle N.", "%trustme")
    done = audit(text, "--json")
    assert rests_on(done) == {
        "lemma": ("trusted", [("trustme", True)]),
        "user": ("trusted", [("trustme", True)]),
        "apart": ("proved", []),
        "idle": ("proved", [("trustme", False)]),
    }
    assert (done.returncode, audit(text, "--unsafe").returncode) == (1, 0)


def test_thaw_and_assert():
    text = NAT + theorem("a", "- : a N.") + "%thaw a.\n%theorem b : forall {N:nat} true."
    done = audit(text + " %assert (b _).", "--json")
    result = json.loads(done.stdout)
    assert rests_on(done) == {
        "a": ("unproved", [("thaw", True)]),
        "b": ("trusted", [("assert", True)]),
    }
    assert [found["text"] for found in result["assumptions"]] == ["%thaw a.", "%assert (b _)."]
    assert [found["name"] for found in result["not_total"]] == ["b"]


def test_a_constraint_domain():
    uses = "len : string -> nat -> type. %mode len +S -N. - : len S z. %worlds () (len _ _)."
    text = f"%use equality/strings. {NAT} {uses} %total {{}} (len _ _). {theorem('a', '- : a N.')}"
    done = audit(text, "--json")
    assert rests_on(done) == {"len": ("proved", [("domain", True)]), "a": ("proved", [])}
    assert done.returncode == 0


def test_an_unsound_rule_of_twelf():
    text = """k : type.  a : k -> type.  %mode a +K.  %block loop : block {x:k} {d:a x -> a x}.
    CLAUSE  %worlds (loop) (a _).  %total {} (a _)."""
    assert rests_on(audit(text.replace("CLAUSE", ""), "--json", "--twelf-compat")) == {
        "a": ("trusted", [("twelf-compat", True)])
    }
    # With this clause the kernel needs no axiom.
    assert rests_on(audit(text.replace("CLAUSE", "- : a K."), "--json", "--twelf-compat")) == {
        "a": ("proved", [])
    }


def test_a_rejected_development_is_still_audited():
    done = audit(NAT + theorem("a", "") + "b : nat -> type. %total {} (b _).")
    assert done.returncode == 1
    assert "a: failed" in done.stdout
    assert "error[coverage]" in done.stderr


HALF = f"""{NAT}pred : nat -> nat -> type. %mode pred +N -M. p0 : pred z z. p1 : pred (s N) N.
%worlds () (pred _ _). %total {{}} (pred _ _). %reduces M <= N (pred N M).
half : nat -> nat -> type. %mode half +N -H.
h0 : half z z. h1 : half (s N) (s H) <- pred N M <- half M H.
%worlds () (half _ _). %total N (half N _)."""


def test_a_proof_as_cases_and_calls():
    done = audit(HALF, "--proof", "half")
    assert done.returncode == 0
    assert done.stdout.splitlines() == [
        "half: proved  (<stdin>:7)",
        "",
        "half N _, for all",
        "    N : nat",
        "  split N : nat",
        "    case N = z",
        "      return h0 : half z z",
        "    case N = s N1",
        "      call pred for D : pred N1 N2",
        "      use the %reduces of pred on D: N2 <= N1",
        "      call half for D1 : half N2 N3, by induction: N2 < s N1",
        "      return h1 D1 D : half (s N1) (s N3)",
    ]
    result = json.loads(audit(HALF, "--proof", "half", "--json").stdout)
    assert (result["status"], result["proof"]) == ("proved", done.stdout.splitlines()[2:])


def test_a_proof_shows_blocks_impossible_cases_and_uniqueness():
    text = f"""{NAT}key : type. at : key -> nat -> type.
    %block b : some {{n}} block {{k}} {{d:at k n}}.
    %worlds (b) (at _ _). %unique at +K -1N. eq : nat -> nat -> type. rf : eq N N.
    one : at K M -> at K N -> eq M N -> type. %mode one +D +E -Q. - : one D E rf.
    %worlds (b) (one _ _ _). %total {{}} (one _ _ _).
    no : eq z (s N) -> type. %mode no +Q. %worlds () (no _). %total {{}} (no _).
    get : key -> type. %mode get +K. %block c : block {{k}} {{g:get k}}.
    %worlds (c) (get _). %total {{}} (get _)."""
    assert "use the %unique of at on E and D" in audit(text, "--proof", "one").stdout
    assert "impossible: there is no Q : eq z (s N)" in audit(text, "--proof", "no").stdout
    assert "where the block c gives k : key, g : get k" in audit(text, "--proof", "get").stdout


def test_a_proof_that_is_not_there():
    done = audit(HALF, "--proof", "halff")
    assert done.returncode == 2
    assert "did you mean `half`?" in done.stderr
    done = audit(NAT + theorem("a", "", "%trustme"), "--proof", "a", "--unsafe")
    assert done.returncode == 1
    assert "The kernel has checked no proof of it." in done.stdout

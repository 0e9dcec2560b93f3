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
    assert rests_on(done) == {"a": ("unproved", [("thaw", True)])}
    assert [found["text"] for found in result["assumptions"]] == ["%thaw a.", "%assert (b _)."]
    assert [found["name"] for found in result["not_total"]] == ["b"]


def test_a_constraint_domain():
    uses = "len : string -> nat -> type. %mode len +S -N. - : len S z. %worlds () (len _ _)."
    text = f"%use equality/strings. {NAT} {uses} %total {{}} (len _ _). {theorem('a', '- : a N.')}"
    done = audit(text, "--json")
    assert rests_on(done) == {"len": ("proved", [("domain", True)]), "a": ("proved", [])}
    assert done.returncode == 0


def test_an_unsound_rule_of_twelf():
    text = """a : type.  %mode a.  %block loop : block {d:a -> a}.  - : a.
    %worlds (loop) (a).  %total {} (a)."""
    assert rests_on(audit(text, "--json", "--twelf-compat")) == {
        "a": ("trusted", [("twelf-compat", True)])
    }


def test_a_rejected_development_is_still_audited():
    done = audit(NAT + theorem("a", "") + "b : nat -> type. %total {} (b _).")
    assert done.returncode == 1
    assert "a: failed" in done.stdout
    assert "error[coverage]" in done.stderr

"""`lfpy tex`. The tests that run LaTeX are skipped without it."""

import re
import shutil
import subprocess

import pytest
from support import NAT, ROOT, lfpy

LANGUAGE = f"""{NAT}
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
tm : type. lam : (tm -> tm) -> tm. @ : tm -> tm -> tm. %infix left 5 @.
size : tm -> nat -> type.
size/lam : size (lam E) (s N) <- ({{x}} size x z -> size (E x) N).
size/app : size (E1 @ E2) N <- size E1 N1 <- size E2 N2 <- plus N1 N2 N.
twice : tm -> tm = [f] f @ (f @ f) @ f.
plus-zero : {{N}} plus N z N -> type.
%mode plus-zero +N -D.
base : plus-zero z plus/z.
step : plus-zero (s N) (plus/s D) <- plus-zero N D.
%block var : some {{N:nat}} block {{x:tm}} {{d:size x N}}.
%worlds (var) (plus-zero _ _).
%total N (plus-zero N _).
"""
NAMES = [
    *["\\", "$", "a_b", "#", "#1", "&", "^", "^^M", "^^5c", "~", "\\\\", r"\par", r"\input"],
    *[r"\end", "$$", "--", ",,", "<<", "!`", "?`", "''", "|", "a=b", "a,b"],
    *["é", "e\u0301\u0301", "Ångström", "ß", "αβΓ", "⊢", "x₁", "ℕ", "жук", "型", "😀", "a\u202eb"],
    *["a-b", "a/b", "aB", "w" * 90, "型" * 20],
]


def odd_names():
    lines = ["%use equality/strings.", "o : type.", "says : string -> type.  %mode says -S."]
    lines.append('quoted : says "{ % } \\\\ ~".')
    for name in NAMES:
        lines += [
            f"{name} : o -> o.  j{name} : o -> o -> type.  %mode j{name} +I{name} -O{name}.",
            f"r{name} : j{name} X{name} ({name} X{name}) <- ({{v{name}:o}} says _).",
        ]
    lines.append("%block \\b#$ : block {y^_:o}.  t&~ : o -> type.  %mode t&~ +X_#.  - : t&~ _.")
    return "\n".join([*lines, "%worlds (\\b#$) (t&~ _).  %total {} (t&~ _)."])


def large_terms():
    def numeral(size):
        return f"{'(s ' * size}z{')' * size}"

    return f"""{NAT}
    wide : {"nat -> " * 12}type.
    wide/all : wide {f"{numeral(9)} " * 12} {f"<- wide {'N ' * 12}" * 9}.
    p : nat -> type.  deep : p {numeral(3000)}.  many = {numeral(3000)}.
    """


@pytest.fixture
def tex(tmp_path):
    def tex(text, *flags):
        (tmp_path / "a_#.elf").write_text(text, encoding="utf-8")
        return lfpy("tex", "a_#.elf", *flags, cwd=tmp_path)

    return tex


def plain(text):
    """Without the styles and the layout, for short assertions."""
    text = re.sub(r"\\lf(?:var|const|family)\{([^{}]*)\}", r"\1", text)
    return " ".join(text.replace(r"\lfspace", " ").replace(r"\lfcomma", ", ").split())


def test_premises_are_in_the_order_of_the_source(tex):
    body = plain(tex(LANGUAGE, "--family", "size", "--only", "body").stdout)
    assert r"\lfunder{\lftyped{x}{\lfTm}, \lfSize{x}{\lfZ}}{\lfSize{\lfparens{E x}}{N}}" in body
    assert re.findall(r"lffit\{\\lf(\w+)\{(\w_\{\d\})", body) == [
        ("Size", "E_{1}"),
        ("Size", "E_{2}"),
        ("Plus", "N_{1}"),
    ]
    assert "PlusZ" not in body


def test_macros_take_the_explicit_arguments_and_follow_fixities(tex):
    text = plain(tex(LANGUAGE).stdout)
    assert r"\providecommand{\lfPlus}[3]{plus #1 #2 #3}" in text
    assert r"\providecommand{\lfAt}[2]{#1 @ #2}" in text
    assert r"{\lfTwice{f}}{\lfAt{\lfAt{f}{\lfparens{\lfAt{f}{f}}}}{f}}" in text


def test_a_lemma_is_stated_and_a_function_keeps_its_rules(tex):
    text = plain(tex(LANGUAGE).stdout)
    assert r"there exists $\lftyped{P}{\lfNat}$ such that $\lfPlus{M}{N}{P}$." in text
    assert r"made of $var$, for all $\lftyped{N}{\lfNat}$, we have $\lfPlus{N}{\lfZ}{N}$." in text
    assert r"\lfblock{var}" in text
    assert r"\lfnamePlusS" in text
    assert r"\lfnameStep" not in text
    assert r"\lfnameStep" in tex(LANGUAGE, "--proofs").stdout


def test_a_theorem_that_is_not_proved_says_so(tex):
    partial = LANGUAGE.replace("base : plus-zero z plus/z.", "")
    result = tex(partial)
    assert result.returncode == 1
    assert "{$plus-zero$, not proved}" in plain(result.stdout)
    trusted = tex(partial.replace("%total N", "%trustme %total N"), "--unsafe")
    assert "{$plus-zero$, taken on trust}" in plain(trusted.stdout)


@pytest.mark.parametrize("flags", [[], ["--family", "again"]])
def test_a_theorem_of_the_prover_is_stated_once(tex, flags):
    theorem = "%theorem again : forall {N:nat} exists {D:plus z N N} true. %prove 3 {} (again _ _)."
    text = plain(tex(LANGUAGE + theorem, *flags).stdout)
    assert text.count("$again$") == 1
    assert r"{$again$} For all $\lftyped{N}{\lfNat}$, we have $\lfPlus{\lfZ}{N}{N}$." in text


def test_each_constant_has_a_macro_of_its_own_whatever_is_printed(tex):
    source = "a-b : type. a/b : type. aBB : type. a-b : type. j : a/b -> type."
    macros = re.findall(r"providecommand\{\\lf([A-Z]\w*)\}", tex(source).stdout)
    assert macros == ["AB", "ABB", "ABBB", "ABC", "J"]
    assert r"\providecommand{\lfABB}{\lffamily{a/b}}" in tex(source, "--family", "j").stdout


def test_no_name_is_obeyed(tex):
    result = tex(odd_names(), "--only", "body")
    assert result.returncode == 0, result.stderr
    assert result.stdout.isascii()
    assert not re.search(r"\\par\b|\\input|\^\^|(?<!\\)[#%&~]", result.stdout.replace("\\~{", ""))


@pytest.mark.parametrize(
    "flags", [["--family", "z"], ["--family", "nta"], ["absent.elf"], ["-o", "absent/out.tex"]]
)
def test_a_bad_argument_leaves_the_output_as_it_was(tex, tmp_path, flags):
    (tmp_path / "out.tex").write_text("old")
    result = tex(NAT, "-o", "out.tex", *flags)
    assert result.returncode == 1
    assert "error" in result.stderr
    assert "fault of lfpy" not in result.stderr
    assert (tmp_path / "out.tex").read_text() == "old"


@pytest.mark.parametrize(
    ("output", "reason"), [("./a_#.elf", "it is one of the inputs"), (".", "is a directory")]
)
def test_an_output_that_cannot_be_written_is_named(tex, tmp_path, output, reason):
    result = tex(NAT, "-o", output)
    assert result.returncode == 1
    assert result.stderr == f"lfpy: error: cannot write `{output}`: {reason}\n"
    assert (tmp_path / "a_#.elf").read_text() == NAT


def test_a_formula_that_is_cut_short_is_reported(tex):
    assert re.findall("`(.*)` is cut short", tex(large_terms()).stderr) == ["deep", "many"]


@pytest.fixture(params=["pdflatex", "lualatex"])
def typeset(request, tmp_path):
    if not (shutil.which(request.param) and shutil.which("kpsewhich")):
        pytest.skip(f"needs {request.param}")
    if subprocess.run(["kpsewhich", "mathpartir.sty"], capture_output=True).returncode:
        pytest.skip("needs mathpartir")

    def typeset(text):
        (tmp_path / "paper.tex").write_text(text)
        command = [request.param, "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=600)
        log = (tmp_path / "paper.log").read_text("latin-1")
        assert result.returncode == 0, log[-2000:]
        return log

    return typeset


@pytest.mark.parametrize("source", [odd_names(), large_terms(), ""], ids=["odd", "large", "empty"])
def test_it_compiles_within_the_margins(tex, typeset, source):
    assert not re.findall("Overfull.*|Missing character.*", typeset(tex(source).stdout))


def test_a_development_compiles_with_its_proofs(typeset):
    text = lfpy("tex", ROOT / "signatures/mini-list", "--proofs").stdout
    assert r"\begin{lftheorem}" in text
    assert "Overfull" not in typeset(text)


def test_an_author_redefines_macros_in_a_paper(tex, typeset):
    tex(LANGUAGE, "--only", "macros", "-o", "macros.tex")
    tex(LANGUAGE, "--only", "body", "--family", "plus", "-o", "rules.tex")
    log = typeset(r"""\documentclass[twocolumn]{article}
        \newcommand{\lfZ}{0\typeout{my zero}}
        \input{macros}
        \renewcommand{\lfPlus}[3]{#1 + #2 = \lfbare{#3}\typeout{my sum}}
        \begin{document}\input{rules}\end{document}""")
    assert "my zero" in log
    assert "my sum" in log

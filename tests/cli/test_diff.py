import json
import shutil

from support import NAT, SIGNATURES, lfpy


def diff(folder, a, b, *options):
    (folder / "a.elf").write_text(a)
    (folder / "b.elf").write_text(b)
    return lfpy("diff", "a.elf", "b.elf", *options, cwd=folder)


def test_one_changed_rule_of_mini_list(tmp_path):
    files = "syntax.elf\nevaluation.elf\nequations.elf\n"
    for side in "ab":
        shutil.copytree(SIGNATURES / "mini-list", tmp_path / side)
        (tmp_path / side / "sources.cfg").write_text(files)
    assert lfpy("diff", "a", "b", cwd=tmp_path).returncode == 0
    path = tmp_path / "b" / "equations.elf"
    path.write_text(path.read_text().replace("eq (eappend enil L) L", "eq (eappend enil L) enil"))
    done = lfpy("diff", "a", "b", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.startswith("changed rule: eq-append-nil-l, of eq\n")


def test_json(tmp_path):
    result = json.loads(diff(tmp_path, NAT, NAT.replace("s : nat -> nat.", ""), "--json").stdout)
    assert (result["ok"], result["same"]["rule"]) == (False, 1)
    (change,) = result["changes"]
    assert (change["name"], change["family"], change["breaking"]) == ("s", "nat", True)
    assert (change["a"]["text"], change["a"]["line"], change["b"]) == ("s : nat -> nat.", 4, None)


def test_only_a_may_have_errors_and_only_in_its_proofs(tmp_path):
    exercise = NAT + "t : nat -> type. %mode t +N. HOLE %worlds () (t _). %total {} (t _)."
    unfinished, solved = exercise.replace("HOLE", ""), exercise.replace("HOLE", "- : t N.")
    assert diff(tmp_path, unfinished, solved).returncode == 0
    assert "B is rejected" in diff(tmp_path, unfinished, unfinished).stdout
    done = diff(tmp_path, NAT + "c : typo.", NAT)
    assert done.returncode == 1
    assert "part of A was refused" in done.stdout


def test_a_missing_file_is_no_empty_development(tmp_path):
    (tmp_path / "b.elf").write_text(NAT)
    done = lfpy("diff", "a.elf", "b.elf", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot read `a.elf`" in done.stderr

import json
import os

from support import NAT, lfpy


def test_files_whose_names_collide_get_pages_of_their_own(tmp_path):
    names = ["a b.elf", "A&B.elf", "index.elf"]
    for number, name in enumerate(names):
        (tmp_path / name).write_text(f"t{number} : type.")
    result = lfpy("doc", *(tmp_path / name for name in names), "-o", tmp_path / "site", "--json")
    written = json.loads(result.stdout)["files"]
    assert result.returncode == 0
    assert [name for name in written if name.startswith("source")] == [
        "source-a_b.html",
        "source-A_B.2.html",
        "source-index.html",
    ]
    assert not any(str(tmp_path) in (tmp_path / "site" / name).read_text() for name in written)


def test_without_graphviz_the_site_lacks_only_the_picture(tmp_path):
    (tmp_path / "a.elf").write_text(NAT + "p : nat -> type. %mode p +N.")
    result = lfpy("doc", "a.elf", "-o", "site", cwd=tmp_path, env={**os.environ, "PATH": "."})
    assert result.returncode == 0
    assert "apt install graphviz" in result.stderr
    assert 'class="theorem" id="p"' in (tmp_path / "site/theorems.html").read_text()


def test_a_mistyped_path_leaves_the_site_as_it_was(tmp_path):
    (tmp_path / "a.elf").write_text(NAT)
    assert lfpy("doc", "a.elf", "-o", "site", cwd=tmp_path).returncode == 0
    before = {path: path.read_bytes() for path in (tmp_path / "site").iterdir()}
    result = lfpy("doc", "a.elf", "b.elf", "-o", "site", cwd=tmp_path)
    assert result.returncode == 1
    assert "nothing was written" in result.stderr
    assert {path: path.read_bytes() for path in (tmp_path / "site").iterdir()} == before

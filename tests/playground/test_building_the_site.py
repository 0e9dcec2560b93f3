"""`lfpy playground`, with a stand-in for npm where the real packages are not the point."""

import http.client
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from playground_support import NAT
from support import SIGNATURES

from lfpy.cli import main
from lfpy.playground import examples, third_party
from lfpy.playground.serving import Server

NPM = """#!{python}
import pathlib, sys
with open({log!r}, "a") as log:
    print(*sys.argv[1:], file=log)
for name in {names!r}:
    path = pathlib.Path("node_modules", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("import x from 'crelt';")
"""

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a script")


@pytest.fixture
def npm(tmp_path, monkeypatch):
    script = tmp_path / "bin" / "npm"
    script.parent.mkdir()
    log = str(tmp_path / "npm.log")
    script.write_text(NPM.format(python=sys.executable, log=log, names=third_party._WANTED))
    script.chmod(0o755)
    monkeypatch.setenv("PATH", str(script.parent))
    monkeypatch.setenv("LFPY_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    Path("a.elf").write_text(NAT)
    return script


def build(*arguments):
    return main.run(["playground", "-o", "site", *arguments])


def described():
    return json.loads(Path("site/site.json").read_text())


def test_every_package_is_pinned_and_no_registry_is_named():
    text = (third_party.PINS / "package-lock.json").read_text()
    packages = json.loads(text)["packages"]
    direct = packages.pop("")["dependencies"]
    assert direct == json.loads((third_party.PINS / "package.json").read_text())["dependencies"]
    assert all(re.fullmatch(r"[\d.]+", version) for version in direct.values())
    assert all(package["integrity"].startswith("sha512-") for package in packages.values())
    assert "://" not in text


def test_npm_runs_once_without_scripts_and_again_if_the_cache_is_damaged(npm):
    assert build("a.elf") == build("a.elf") == 0
    [call] = Path("npm.log").read_text().splitlines()
    assert call.startswith("ci --ignore-scripts")
    assert Path("site/codemirror-view.js").read_text() == 'import x from "./crelt.js";'
    [kept] = Path("cache").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"import", b"export"))
    assert build("a.elf") == 0
    assert Path("npm.log").read_text().splitlines() == [call, call]


def test_without_npm_it_says_what_is_needed(npm, capsys):
    npm.write_text(f"#!{sys.executable}\nraise SystemExit('npm error code EINTEGRITY')")
    assert build() == 1
    assert "EINTEGRITY" in capsys.readouterr().err
    npm.unlink()
    assert build() == 1
    assert "Install Node.js" in capsys.readouterr().err
    assert not Path("site").exists()


def test_the_default_site_has_the_tutorial_and_every_folder_of_the_gallery(npm):
    assert build() == 0
    found = {example["id"]: example for example in described()["examples"]}
    folders = [path.parent.relative_to(SIGNATURES) for path in SIGNATURES.rglob("sources.cfg")]
    assert list(found) == ["tutorial", "tutorial-binders", *(f.as_posix() for f in sorted(folders))]
    assert "library/void.elf" in [file["name"] for file in found["mini-list"]["files"]]
    assert all(example["guide"].startswith("# ") for example in found.values())


def test_the_archive_holds_sources_that_are_enough_for_the_worker(npm):
    assert build("a.elf") == 0
    archive = zipfile.ZipFile(io.BytesIO(Path("site", described()["archive"]).read_bytes()))
    assert all(name.endswith(".py") for name in archive.namelist())
    archive.extractall("alone")
    program = "import lfpy.playground.worker.checker as c; print(c.__file__)"
    done = subprocess.run([sys.executable, "-SEc", program], cwd="alone", capture_output=True)
    assert b"alone" in done.stdout, done.stderr
    licences = Path("site/licences.txt").read_text("utf-8-sig")
    for name in ["lfpy-twelf", "mypy_extensions", "pyodide", *third_party.MODULES]:
        assert re.search(rf"(?m)^{name} [\d.]+$", licences)


def test_each_path_is_an_exercise(npm):
    for week in ("week1", "week2"):
        Path(week).mkdir()
        Path(week, "ex.elf").write_bytes("% é\r\n".encode("latin-1"))
    Path("week1/sources.cfg").write_text("% lfpy: extended\n../a.elf\nex.elf\n")
    Path("week1/README.md").write_text("Prove it.")
    paths = ["week1/ex.elf", "week2/ex.elf", "week1/sources.cfg", "a.elf", "./a.elf"]
    assert build(*paths, "--unsafe") == 0
    found = described()["examples"]
    assert [example["id"] for example in found] == ["week1/ex", "week2/ex", "week1", "a"]
    assert found[0]["files"] == [{"name": "ex.elf", "text": "% é\n"}]
    assert [file["text"] for file in found[2]["files"]] == [NAT, "% é\n"]
    assert (found[2]["guide"], found[2]["extended"]) == ("Prove it.", True)
    assert described()["flags"] == ["unsafe"]


def test_a_file_named_by_a_dash_is_not_standard_input(npm):
    Path("-").write_text(NAT)
    assert build("./-") == 0
    assert described()["examples"][0]["files"] == [{"name": "-", "text": NAT}]


@pytest.mark.parametrize(("field", "value"), [(8, 1), (10, 8)], ids=["encrypted", "deflated"])
def test_a_cache_with_a_damaged_directory_is_fetched_again(npm, field, value):
    assert build("a.elf") == 0
    [kept] = Path("cache").iterdir()
    data = bytearray(kept.read_bytes())
    data[data.index(b"PK\1\2") + field] = value
    kept.write_bytes(data)
    assert build("a.elf") == 0


def test_no_file_of_the_users_is_lost(npm, capsys):
    Path("site").mkdir()
    Path("site/notes.txt").write_text("mine")
    assert build("a.elf") == 0
    before = described()
    assert build("a.elf", "missing.elf") == 1
    Path("site/index.html").write_text("mine")
    assert build() == 1
    assert "is in the way" in capsys.readouterr().err
    assert Path("site/index.html").read_text() == Path("site/notes.txt").read_text() == "mine"
    assert described() == before


@pytest.mark.parametrize(
    "words", ["", "-o=", "-o site -", "-o site --port 1", "--serve --port 65536"]
)
def test_a_faulty_command_line_is_refused(npm, words):
    with pytest.raises(SystemExit, match="2"):
        main.run(["playground", *words.split()])


def test_a_wheels_copy_of_the_examples_is_found(tmp_path, monkeypatch):
    package = tmp_path / "lfpy" / "playground"
    monkeypatch.setattr(examples, "__file__", str(package / "examples.py"))
    with pytest.raises(examples.BuildError, match="give a PATH"):
        examples.built_in()
    shutil.copytree(SIGNATURES / "library", package / "examples/signatures/library")
    shutil.copytree(SIGNATURES.parent / "docs", package / "examples/docs")
    assert [example.id for example in examples.built_in()][-1] == "library"


def test_it_serves_the_site_alone_until_ctrl_c(npm, capsys):
    command = [sys.executable, "-m", "lfpy", "playground", "a.elf", "--serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = re.search(r"http://localhost:(\d+)/", server.stdout.readline())[1]

            def get(path, **headers):
                connection = http.client.HTTPConnection("127.0.0.1", int(port), timeout=60)
                connection.request("GET", path, headers=headers)
                with connection.getresponse() as response:
                    return response.status, response.getheader("Content-Type").split(";")[0]

            assert get("/?x") == (200, "text/html")
            assert get("/main.js") == (200, "text/javascript")
            assert get("/pyodide.asm.wasm") == (200, "application/wasm")
            assert get("/a.elf")[0] == get("/../a.elf")[0] == 404
            assert get("/", Host="other.invalid")[0] == 403
            assert main.run(["playground", "a.elf", "--serve", "--port", port]) == 1
            assert "choose another with --port" in capsys.readouterr().err
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 130
    assert not os.path.exists("site")


def test_it_listens_on_localhost_only():
    with Server({}, 0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"

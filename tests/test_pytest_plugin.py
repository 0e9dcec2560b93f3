import os
import subprocess
import sys

import pytest
from support import NAT

GOOD = "ok : nat -> type.  %mode ok +N.  - : ok N.  %worlds () (ok _).  %total {} (ok _).\n"
BAD = "a/<b> : nat -> type.  %mode a/<b> +N.  %worlds () (a/<b> _).  %total {} (a/<b> _).\n"


def run_pytest(folder, *arguments, **variables):
    """With no plug-in but ours, to be quick."""
    command = [sys.executable, "-m", "pytest", "-p", "lfpy.pytest_plugin", "-v", *arguments]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"} | variables
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120
    )


def outcomes(done):
    rows = [line.split() for line in done.stdout.splitlines() if line.endswith("%]")]
    return {row[0]: row[1] for row in rows}


def test_it_is_found_and_works_beside_the_other_installed_plug_ins(tmp_path):
    (tmp_path / "a.elf").write_text(NAT + GOOD)
    command = [sys.executable, "-m", "pytest", "--lf-signatures", "a.elf"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0
    assert "2 passed" in done.stdout


def test_one_test_for_each_theorem(tmp_path):
    (tmp_path / "lf" / "dev").mkdir(parents=True)
    (tmp_path / "lf" / "dev" / "sources.cfg").write_text("nat.elf\nproofs.elf\n")
    (tmp_path / "lf" / "dev" / "nat.elf").write_text(NAT)
    (tmp_path / "lf" / "dev" / "proofs.elf").write_text(GOOD + BAD + GOOD)
    (tmp_path / "lf" / "alone.elf").write_text(NAT)
    done = run_pytest(tmp_path, "--lf-signatures", "lf")
    assert outcomes(done) == {
        "lf/alone.elf::[accepted]": "PASSED",
        "lf/dev/sources.cfg::[accepted]": "FAILED",
        "lf/dev/sources.cfg::ok": "PASSED",
        "lf/dev/sources.cfg::a/<b>": "FAILED",
        "lf/dev/sources.cfg::ok[2]": "PASSED",
    }
    assert done.returncode == 1
    assert "error[coverage]" in done.stdout
    chosen = run_pytest(tmp_path, "--lf-signatures", "lf", "-k", "ok")
    assert (chosen.returncode, len(outcomes(chosen))) == (0, 2)


def test_a_folder_with_nothing_to_check_is_an_error(tmp_path):
    done = run_pytest(tmp_path, "--lf-signatures", ".")
    assert done.returncode == 4
    assert "holds no sources.cfg or .elf file" in done.stderr


def test_without_the_option_it_loads_and_collects_nothing(tmp_path):
    (tmp_path / "bad.elf").write_text(BAD)
    (tmp_path / "test_light.py").write_text(
        "import sys\n"
        "def test():\n"
        "    assert [m for m in sys.modules if m.startswith('lfpy.')] == ['lfpy.pytest_plugin']\n"
    )
    assert outcomes(run_pytest(tmp_path)) == {"test_light.py::test": "PASSED"}


@pytest.fixture
def project(tmp_path):
    """A project with a test in Python, a rejected development and an accepted one."""
    (tmp_path / "lf").mkdir()
    (tmp_path / "lf" / "bad.elf").write_text(NAT + BAD + BAD)
    (tmp_path / "lf" / "good.elf").write_text(NAT + GOOD)
    (tmp_path / "test_other.py").write_text("def test(): assert False\n")
    return tmp_path


def test_last_failed_runs_each_failed_test_again(project):
    first = outcomes(run_pytest(project, "--lf-signatures=lf"))
    failed = {name: outcome for name, outcome in first.items() if outcome == "FAILED"}
    assert {"lf/bad.elf::[accepted]", "lf/bad.elf::a/<b>[2]"} < set(failed)
    (project / "test_other.py").write_text("def test(): pass\n")
    again = run_pytest(project, "--lf-signatures=lf", "--lf")
    assert outcomes(again) == failed | {"test_other.py::test": "PASSED"}
    assert again.returncode == 1


@pytest.mark.parametrize(
    ("selection", "tests"),
    [
        (["lf/bad.elf::[accepted]"], ["lf/bad.elf::[accepted]"]),
        (
            ["lf/bad.elf::a/<b>[2]", "lf/good.elf::ok", "test_other.py"],
            ["lf/bad.elf::a/<b>[2]", "lf/good.elf::ok", "test_other.py::test"],
        ),
        (["lf/good.elf", "--deselect", "lf/good.elf::[accepted]"], ["lf/good.elf::ok"]),
        (["-k", "[accepted]"], ["lf/bad.elf::[accepted]", "lf/good.elf::[accepted]"]),
        (["-k", "good", "--deselect", "lf/good.elf::[accepted]"], ["lf/good.elf::ok"]),
    ],
)
def test_a_name_selects_its_test(project, selection, tests):
    assert list(outcomes(run_pytest(project, "--lf-signatures", "lf", *selection))) == tests


@pytest.mark.parametrize(
    ("arguments", "variables"),
    [
        (["--lf-signatures=../lf/good.elf"], {}),
        (["--lf-signatures", "../lf/good.elf"], {}),
        ([], {"PYTEST_ADDOPTS": "--lf-signatures ../lf/good.elf"}),
    ],
)
def test_the_folder_does_not_decide_the_configuration(project, arguments, variables):
    (project / "lf" / "pytest.ini").write_text("[pytest]\naddopts = -k nothing\n")
    inner = project / "inner"
    inner.mkdir()
    (inner / "pytest.ini").write_text("[pytest]\naddopts = -k 'not slow'\n")
    (inner / "conftest.py").write_text(
        "print('loaded', file=open('log', 'a'), flush=True)\n"
        "def pytest_addoption(parser): parser.addoption('--own', action='store_true')\n"
    )
    (inner / "test_inner.py").write_text("def test_slow(): assert False\ndef test_quick(): pass\n")
    done = run_pytest(inner, "--own", *arguments, **variables)
    assert done.returncode == 0
    assert f"rootdir: {inner}\n" in done.stdout
    assert "3 passed, 1 deselected in" in done.stdout
    assert (inner / "log").read_text() == "loaded\n"

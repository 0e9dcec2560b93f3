import os
import subprocess
import sys

from support import NAT

GOOD = "ok : nat -> type.  %mode ok +N.  - : ok N.  %worlds () (ok _).  %total {} (ok _).\n"
BAD = "a/<b> : nat -> type.  %mode a/<b> +N.  %worlds () (a/<b> _).  %total {} (a/<b> _).\n"


def run_pytest(folder, *arguments):
    """With no plug-in but ours, to be quick."""
    command = [sys.executable, "-m", "pytest", "-p", "lfpy.pytest_plugin", "-v", *arguments]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"}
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

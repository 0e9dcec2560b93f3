"""What `setup.py` makes of mypyc's C, and of a compiler that fails."""

import os
import runpy
import shutil
import subprocess
import sys
import zipfile

import pytest
from support import ROOT


def test_the_c_is_divided_though_its_paths_have_backslashes():
    code = r"""PyObject *CPyDef_A_setup(PyObject *type) {
    self = type->tp_alloc(type, 0);
    self->vtable = A_vtable;
}
static void
A_dealloc(PyObject *self)
{
    Py_TYPE(self)->tp_free((PyObject *)self);
}
char CPyDef_f(void) {
    return 1;
}
char CPyDef_terms___top_level__(void) {
    CPy_AddTraceback("lfpy\\kernel\\terms.py", "<module>", 1, globals);
}
"""
    divided = runpy.run_path(str(ROOT / "native/units.py"))["divided"]
    assert "CPyDef_f" in divided(code, {"lfpy/kernel/terms.py": "terms"}.__getitem__)["terms"]


def test_modules_share_a_shim_unless_their_last_names_are_the_same():
    sharing = runpy.run_path(str(ROOT / "native/shims.py"))["sharing_a_file"]
    assert sharing(["a.x", "a.y", "b.x", "b.z", "c.x"]) == [["a.x", "a.y", "b.z"], ["b.x"], ["c.x"]]


@pytest.mark.skipif(sys.platform == "win32", reason="the compiler is a shell script")
def test_a_compiler_that_fails_half_way_gives_the_interpreted_wheel(tmp_path):
    pytest.importorskip("mypyc")
    pytest.importorskip("setuptools", "77")
    source = tmp_path / "source"
    for name in ("lfpy", "totality", "native", "signatures"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    # It makes a file for the probe, the shims and the units, and fails to link the library.
    compiler = tmp_path / "cc"
    compiler.write_text(
        '#!/bin/sh\ncase "$*" in *-shared*unit_cold.o*) exit 1;; esac\n'
        'while [ "$1" != -o ]; do shift; done\n: > "$2"\n'
    )
    compiler.chmod(0o755)
    variables = os.environ | {"CC": str(compiler), "LDSHARED": f"{compiler} -shared"}
    variables.pop("LFPY_COMPILE", None)
    build = [sys.executable, "-c", "from setuptools.build_meta import *; build_wheel('..')"]
    done = subprocess.run(
        build, cwd=source, env=variables, capture_output=True, text=True, start_new_session=True
    )
    assert done.returncode == 0, done.stderr
    assert "the C compiler failed" in done.stderr
    assert list(source.glob("build/temp*/**/*.joined.o"))

    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert [name for name in archive.namelist() if name.endswith(".so")] == []
        archive.extractall(tmp_path / "installed")
    run = [sys.executable, "-m", "lfpy"]
    version = subprocess.check_output([*run, "--version"], cwd=tmp_path / "installed", text=True)
    assert version.endswith("(interpreted)\n")
    example = "lfpy/playground/examples/signatures/library"
    assert subprocess.run([*run, "check", example], cwd=tmp_path / "installed").returncode == 0

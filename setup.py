"""Compiles the hot modules with mypyc. Without a C compiler, the same source is interpreted."""

import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext

# By the unit of C that they go in. A call within a unit can be inlined.
COMPILED = {
    "terms": ["lfpy/kernel/*.py", "lfpy/unify/*.py", "lfpy/elaborate/*.py"],
    "proofs": ["totality/kernel/*.py", "totality/proving/*.py"],
    "claims": ["totality/**/*.py"],
    "prover": ["lfpy/prover/search/*.py"],
    "search": ["lfpy/search/**/*.py", "lfpy/domains/linear_forms.py"],
    "reading": ["lfpy/syntax/*.py", "lfpy/development/*.py"],
    "loading": [
        "lfpy/loader/declaring.py",
        "lfpy/loader/jobs.py",
        "lfpy/loader/recording.py",
        "lfpy/loader/session.py",
        "lfpy/loader/state.py",
        "lfpy/loader/memory.py",
        "lfpy/cache/*.py",
        "lfpy/verdicts/*.py",
    ],
}
# Tables, exceptions and code that runs once gain nothing, and would only slow the build.
NEVER_COMPILED = {"__init__.py", "failures.py", "generate.py", "tables.py", "decoding.py"}
NEVER_COMPILED |= {"layout.py", "line_breaks.py", "gaps.py", "storage.py"}
LIBRARY = "lfpy.native"


def has_compiler() -> bool:
    """Whether an extension module can be built here."""
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(probe)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except Exception:
            return False
    return True


def units_by_module() -> dict[str, str]:
    units: dict[str, str] = {}
    for unit, patterns in COMPILED.items():
        for path in [path for pattern in patterns for path in Path().glob(pattern)]:
            if path.name not in NEVER_COMPILED:
                units.setdefault(path.as_posix(), unit)
    return units


class BuildInUnits(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if extension.name.startswith(LIBRARY):
            sys.path.insert(0, "native")
            from units import write_units

            [source] = extension.sources
            units = write_units(Path(source), units_by_module().__getitem__)
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                built = pool.map(lambda name: self.compiled(extension, name, units[name]), units)
                extension.extra_objects = [path for paths in built for path in paths]
            extension.sources = []
        super().build_extension(extension)

    def compiled(self, extension: Extension, name: str, source: Path) -> list[str]:
        flags = list(extension.extra_compile_args)
        if name == "cold":
            flags.append("/Od" if self.compiler.compiler_type == "msvc" else "-O0")
        folders = [*extension.include_dirs, "native"]
        return self.compiler.compile(
            [str(source)], self.build_temp, None, folders, False, [], flags
        )


def extensions() -> list[Extension]:
    # An editable install would leave modules in the source tree, to shadow later edits.
    is_wanted = "bdist_wheel" in sys.argv and os.environ.get("LFPY_COMPILE") != "0"
    if not is_wanted or sys.implementation.name != "cpython" or not has_compiler():
        return []
    from mypyc.build import mypycify

    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    paths = sorted(units_by_module())
    return mypycify([*flags, *paths], opt_level="2", debug_level="0", group_name=LIBRARY)


setup(
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildInUnits},
    options={"build_ext": {"parallel": os.cpu_count()}},
)

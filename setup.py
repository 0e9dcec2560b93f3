"""Compiles the hot modules with mypyc. If that cannot be done, the same source is interpreted."""

import gc
import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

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
# Warnings would stop the build, and gcc spends a third of it looking for misleading indentation.
NO_WARNINGS = ["-w", "-Wno-all", "-Wno-misleading-indentation"]
# Only gcc takes these. They drop bookkeeping, and the passes that gain least on mypyc's code.
QUICKER = ["-pipe", "-ftrack-macro-expansion=0", "--param=ggc-min-heapsize=400000"]
QUICKER += ["-O1", "-finline-small-functions", "-freorder-blocks-algorithm=stc", "-fipa-ra"]
QUICKER += ["-foptimize-sibling-calls", "-falign-functions"]
NO_LATE_CODE = ["/GL-", "/wd9025"]  # MSVC would leave all code generation to the one link step.
# What the playground opens on.
EXAMPLES = ["docs/tutorial*.md", *(f"signatures/**/*.{end}" for end in ("elf", "cfg", "md"))]


def can_compile(flags: list[str]) -> bool:
    """Whether an extension module can be built here, with `flags`."""
    with tempfile.TemporaryDirectory() as folder:
        probe = Path(folder, "probe.c")
        probe.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n")
        extension = Extension("probe", [str(probe)], extra_compile_args=flags)
        command = build_ext(Distribution({"ext_modules": [extension]}))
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


def announce(message: str) -> None:
    """pip hides what a build prints, so this goes to the terminal too, if there is one."""
    print(message, file=sys.stderr)
    with suppress(OSError), open("CON" if os.name == "nt" else "/dev/tty", "w") as terminal:
        print(f"\rlfpy: {message}", file=terminal)


class BuildInUnits(build_ext):
    def run(self) -> None:
        try:
            super().run()
        except (Exception, SystemExit) as problem:
            # Half of a compiled build cannot be imported.
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = []
            give_up(f"the C compiler failed ({str(problem)[-200:]})")

    def build_extensions(self) -> None:
        sys.path.insert(0, "native")
        from shims import sharing_a_file
        from units import write_units

        library, *shims = self.extensions
        if self.compiler.compiler_type != "msvc":
            more = NO_WARNINGS + (QUICKER if can_compile(QUICKER) else [])
        else:
            more = NO_LATE_CODE
            if not self.compiler.initialized:
                self.compiler.initialize()  # It would do so on first use, in all threads at once.
        library.extra_compile_args = [*library.extra_compile_args, *more]
        by_name = {shim.name: shim for shim in shims}
        units = write_units(Path(library.sources[0]), units_by_module().__getitem__)
        # The largest go first, so that all cores end at about the same time.
        order = sorted(units.values(), key=lambda unit: -unit.stat().st_size)
        pool = ThreadPoolExecutor(os.cpu_count())
        try:
            objects = [pool.submit(self.build_unit, library, unit) for unit in order]
            groups = [[by_name[name] for name in group] for group in sharing_a_file(list(by_name))]
            copies = pool.map(self.build_shims, groups)
            library.extra_objects = [path for built in objects for path in built.result()]
            list(copies)
        finally:
            pool.shutdown(cancel_futures=True)
        library.sources, self.force = [], True
        self.build_extension(library)

    def build_unit(self, library: Extension, unit: Path) -> list[str]:
        flags = list(library.extra_compile_args)
        if unit.stem == "unit_cold":
            flags.append("/Od" if self.compiler.compiler_type == "msvc" else "-O0")
        elif unit.stem == "unit_terms" and "-O1" in flags:
            flags.append("-O2")  # Every other unit spends much of its time here.
        folders = [*library.include_dirs, "native"]
        return self.compiler.compile([str(unit)], self.build_temp, None, folders, False, [], flags)

    def build_shims(self, shims: list[Extension]) -> None:
        from shims import joined

        first = shims[0]
        source = Path(first.sources[0]).with_suffix(".joined.c")
        texts = [Path(shim.sources[0]).read_text(encoding="utf-8") for shim in shims]
        source.write_text(joined(texts), encoding="utf-8")
        first.sources = [str(source)]
        self.build_extension(first)
        for shim in shims[1:]:
            copy = Path(self.get_ext_fullpath(shim.name))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(self.get_ext_fullpath(first.name), copy)


class BuildWithExamples(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            folder = Path(self.build_lib, "lfpy", "playground", "examples")
            shutil.rmtree(folder, ignore_errors=True)  # An earlier build may have left more.
            for path in [path for pattern in EXAMPLES for path in Path().glob(pattern)]:
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, folder / path)


def give_up(reason: str) -> None:
    announce(f"{reason}; installing the same checker, interpreted and slower")


def extensions() -> list[Extension]:
    # An editable install would leave modules in the source tree, to shadow later edits.
    is_wanted = "bdist_wheel" in sys.argv and os.environ.get("LFPY_COMPILE") != "0"
    if not is_wanted or sys.implementation.name != "cpython":
        return []
    if not can_compile([]):
        give_up("no C compiler can build a Python module here")
        return []
    announce("compiling the checker, which takes a minute or two (LFPY_COMPILE=0 skips this)")
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    paths = sorted(units_by_module())
    try:
        from mypyc.build import mypycify

        gc.disable()  # mypyc frees almost nothing.
        return mypycify([*flags, *paths], opt_level="2", debug_level="0", group_name=LIBRARY)
    except (Exception, SystemExit) as problem:
        give_up(f"mypyc failed ({problem!r})")
        return []


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildInUnits, "build_py": BuildWithExamples})

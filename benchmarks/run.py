"""Time lfpy beside Twelf, each as a whole process. docs/performance.md describes the method."""

from __future__ import annotations

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# In a checkout of Twelf. The sixth development is Boyland's library.
DEVELOPMENTS = {
    "tslf": "TEST/crary/tslf/sources.cfg",
    "synsing": "TEST/crary/synsing/sources.cfg",
    "mldef-alpha": "TEST/crary/mldef-alpha/sources.cfg",
    "poplmark": "TEST/poplmark/sources.cfg",
    "lily": "wiki/pages/lily.elf",
}
SEARCHES = {
    "incll": "examples/incll/test.cfg",
    "algebraic-solver": "wiki/pages/big-algebraic-solver.elf",
}
BOYLAND = "std bool nat natpair rat rat0 set multiset rat0vector natvector"
SHORT_SECONDS = 1.0  # What Twelf loads faster than this is run five times as often.


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float  # The peak of the largest process.


def measure(command: list[str], folder: Path, cache: Path, text: str = "") -> tuple[Cost, str]:
    with tempfile.TemporaryFile("w+") as given, tempfile.TemporaryFile() as said:
        given.write(text)
        given.seek(0)
        environment = os.environ | {"LFPY_CACHE_DIR": str(cache)}
        started = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdin=given, stdout=said, stderr=said
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        said.seek(0)
        output = said.read().decode(errors="replace")
    if process.returncode or "%% ABORT %%" in output:
        sys.exit(f"{command[0]} did not accept its input:\n{output[-2000:]}")
    unit = 1024**2 if sys.platform == "darwin" else 1024
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit), output


class Bench:
    def __init__(self, lfpy: str, twelf: str, runs: int, scratch: Path) -> None:
        self.lfpy, self.twelf, self.runs, self.scratch = lfpy, twelf, runs, scratch
        self.cache = scratch / "cache"

    def run_twelf(self, path: Path) -> Cost:
        load = "make" if path.suffix == ".cfg" else "loadFile"
        text = f"set chatter 0\n{load} {path.name}\n"
        return measure([self.twelf], path.parent, self.cache, text)[0]

    def run_lfpy(self, path: Path, *flags: str, is_cold: bool = True) -> Cost:
        if is_cold:
            shutil.rmtree(self.cache, ignore_errors=True)
        return measure([self.lfpy, "check", *flags, path.name], path.parent, self.cache)[0]

    def in_turn(self, *programs: Callable[[], Cost], runs: int = 0) -> list[Cost]:
        """The median cost of each. They take turns, so that drift affects them alike."""
        rounds = [[program() for program in programs] for _ in range(runs or self.runs)]
        return [
            Cost(
                statistics.median(cost.wall for cost in costs),
                statistics.median(cost.cpu for cost in costs),
                statistics.median(cost.megabytes for cost in costs),
            )
            for costs in zip(*rounds, strict=True)
        ]

    def cold(self, name: str, path: Path) -> list[Cost]:
        is_short = self.run_twelf(path).wall < SHORT_SECONDS
        twelf, ours, serial = self.in_turn(
            lambda: self.run_twelf(path),
            lambda: self.run_lfpy(path),
            lambda: self.run_lfpy(path, "--jobs", "1"),
            runs=self.runs * (5 if is_short else 1),
        )
        row(name, twelf, ours, f"{serial.wall:.3f}", f"{serial.wall / twelf.wall:.2f}")
        return [twelf, ours, serial]

    def warm(self, original: Path) -> None:
        """Check a copy again: unchanged, and after an edit to a proof that is new each time."""
        path = Path(shutil.copytree(original.parent, self.scratch / "copy")) / original.name
        edited, text, dot = middle_proof(path)
        edited.chmod(0o644)
        self.run_lfpy(path)
        edits = iter(range(1, self.runs + 1))

        def after_edit() -> Cost:
            edited.write_bytes(text[:dot] + b" : type" * next(edits) + text[dot:])
            return self.run_lfpy(path, is_cold=False)

        twelf, after, again = self.in_turn(
            lambda: self.run_twelf(original), after_edit, lambda: self.run_lfpy(path, is_cold=False)
        )
        row("tslf, one proof edited", twelf, after)
        row("tslf, unchanged", twelf, again)

    def scaling(self) -> None:
        costs = []
        for count in (1_000, 10_000):
            path = self.scratch / "chains" / f"{count}.elf"
            costs += self.in_turn(lambda path=path: self.run_lfpy(path))  # type: ignore[misc]
            print(f"A chain of {count:,} theorems: {costs[-1].wall:.2f} s,", end=" ")
            print(f"{costs[-1].megabytes:.0f} MB")
        slower, larger = costs[1].wall / costs[0].wall, costs[1].megabytes / costs[0].megabytes
        print(f"Ten times the theorems: {slower:.1f} times the time, {larger:.1f} times the memory")


def middle_proof(configuration: Path) -> tuple[Path, bytes, int]:
    """The middle file that has a proof, its text, and the dot that ends a clause in its middle."""
    lines = [line.split() for line in configuration.read_text("latin-1").splitlines()]
    files = [configuration.parent / words[0] for words in lines if words and words[0][0] != "%"]
    for file in files[len(files) // 2 :]:
        text = file.read_bytes()
        clause = text.find(b"\n-\t:", len(text) // 2)
        clause = clause if clause >= 0 else text.find(b"\n- :", len(text) // 2)
        if clause >= 0 and b"%total" in text[clause:]:
            return file, text, text.index(b".\n", clause)
    sys.exit(f"no proof to edit in {configuration}")


def row(name: str, twelf: Cost, ours: Cost, serial: str = "", serial_ratio: str = "") -> None:
    cells = [name]
    for cost in (twelf, ours):
        cells += [f"{cost.wall:.3f}", f"{cost.cpu:.2f}", f"{cost.megabytes:.0f}"]
    cells += [f"{ours.wall / twelf.wall:.3f}", f"{ours.megabytes / twelf.megabytes:.2f}"]
    print(f"| {' | '.join([*cells, serial, serial_ratio])} |", flush=True)


def program(name: str) -> str:
    found = shutil.which(name)
    if found is None:
        raise argparse.ArgumentTypeError(f"`{name}` is not a program")
    return os.path.abspath(found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="a checkout of Twelf")
    parser.add_argument("boyland", type=Path, help="Boyland's library, after `make`")
    parser.add_argument("twelf", type=program, help="a Twelf server")
    parser.add_argument("--appendix", type=Path, help="that of the Mini-List report")
    parser.add_argument("--lfpy", type=program, default="lfpy")
    parser.add_argument("--runs", type=int, default=3, choices=range(1, 100), metavar="N")
    options = parser.parse_args()
    paths = {name: options.sources / path for name, path in (DEVELOPMENTS | SEARCHES).items()}
    if options.appendix:
        paths["appendix"] = options.appendix
    library = [options.boyland / f"{name}.elf" for name in BOYLAND.split()]
    for path in [*paths.values(), *library]:
        if not path.is_file():
            parser.error(f"there is no {path}")
    subprocess.run([options.lfpy, "--version"], check=True)
    print("| Work | Twelf s | CPU s | MB | lfpy s | CPU s | MB | Time ratio | Memory ratio", end="")
    print(" | `--jobs 1` s | Time ratio |\n" + "|---" * 11 + "|")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for path in library:
            shutil.copy(path, scratch)
        paths["boyland"] = scratch / "sources.cfg"
        paths["boyland"].write_text("".join(f"{path.name}\n" for path in library))
        # In a process of its own, since the peak memory of a child starts at that of its parent.
        subprocess.run(
            [sys.executable, Path(__file__).with_name("generated.py"), scratch], check=True
        )
        paths |= {path.stem: path for path in sorted(scratch.glob("generated/*.elf"))}
        bench = Bench(options.lfpy, options.twelf, options.runs, scratch)
        six = [*DEVELOPMENTS, "boyland"]
        costs = {name: bench.cold(name, paths[name]) for name in dict.fromkeys([*six, *paths])}
        bench.warm(paths["tslf"])
        for label, column in (("all cores", 1), ("--jobs 1", 2)):
            ratios = [costs[name][column].wall / costs[name][0].wall for name in six]
            mean = statistics.geometric_mean(ratios)
            print(f"\nThe six, {label}: geometric mean {mean:.2f}, worst {max(ratios):.2f}", end="")
        print()
        bench.scaling()


if __name__ == "__main__":
    main()

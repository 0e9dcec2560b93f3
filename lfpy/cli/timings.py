"""`lfpy check --timings`: where the time went."""

from __future__ import annotations

from lfpy.loader.jobs import ClaimJob, KernelJob
from lfpy.running.whole_check import Check

SLOWEST = 10


class Timings:
    """`phases` are by the clock. `checks` and `theorems` add up the time of all processes."""

    def __init__(self, check: Check) -> None:
        self.phases = check.phases
        self.reused = check.reused
        self.recalled = check.recalled
        self.checks: dict[str, float] = {}
        theorems: list[tuple[float, str]] = []
        for step in check.session.state.steps:
            for job in step.jobs:
                name = "kernel" if isinstance(job, KernelJob) else "%query"
                if isinstance(job, ClaimJob):
                    name = "%mode" if job.claim.kind == "clause" else f"%{job.claim.kind}"
                    if job.claim.kind == "total" and job.seconds:
                        names = " ".join(family.name for family in job.claim.families)
                        theorems.append((job.seconds, names))
                self.checks[name] = self.checks.get(name, 0.0) + job.seconds
        self.theorems = sorted(theorems, reverse=True)[:SLOWEST]

    def as_json(self) -> dict[str, object]:
        return {
            "phases": self.phases,
            "checks": self.checks,
            "cached": self.reused,
            "slowest": [{"theorem": name, "seconds": seconds} for seconds, name in self.theorems],
        }

    def lines(self) -> list[str]:
        sections = {
            f"phases ({self.recalled:,} constants from the cache)": [
                (seconds, name) for name, seconds in self.phases.items()
            ],
            f"checks, over all processes ({self.reused:,} answered by the cache)": [
                (seconds, name) for name, seconds in self.checks.items()
            ],
            "slowest theorems": self.theorems,
        }
        lines = []
        for title, rows in sections.items():
            lines += [f"{title}:"] if rows else []
            lines += [f"{seconds:9.3f} s  {name}" for seconds, name in rows]
        return lines

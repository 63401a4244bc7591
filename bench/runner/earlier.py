"""Compares today's code with an earlier commit, workload by workload, in one sitting."""

import subprocess
import sys
from statistics import median

from . import building, running
from .cases import BACKENDS, FORMATS, RIVALS, Case, Program
from .markdown import Bound, Goal, figure, table

NO_SLOWER = Goal(Bound.AT_MOST, 1.05)


def _binary_of(commit, builds):
    """The benchmark as it was at a commit. It is built from a copy of that commit in the target folder."""
    folder = building.binary(Program.GL).parents[1] / "earlier" / commit.replace("/", "-")
    if builds:
        if not (folder / "Cargo.toml").exists():
            archive = subprocess.run(["git", "archive", commit], cwd=building.ROOT, capture_output=True)
            if archive.returncode != 0:
                raise building.Failure(archive.stderr.decode().strip())
            folder.mkdir(parents=True, exist_ok=True)
            subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        building.run_tool(["cargo", "build", "--release", "--package", "chiaro-bench", "--target-dir", "target"], folder)
    return folder / "target/release/chiaro-bench"


def _cases(workloads):
    drawn = [Case(backend, workload) for workload in [*RIVALS, "meshes"] for backend in BACKENDS]
    loaded = [Case(Program.LOADER, name, scale=0.1) for name in FORMATS]
    return [case for case in drawn + loaded if case.workload in workloads]


def _row(case, binaries, rounds):
    field = "load_ms" if case.program is Program.LOADER else case.time_field
    times = {binary: [] for binary in binaries}
    for round_number in range(rounds):
        print(f"round {round_number + 1}/{rounds}, {case}", file=sys.stderr)
        # Each goes first in every other round, so that a machine that drifts favours neither.
        for binary in binaries[:: -1 if round_number % 2 else 1]:
            times[binary].append(running.measure_with(binary, case)[field])
    then, now = times.values()
    paired = median(new / old for old, new in zip(then, now))
    return [case, figure(median(then)), figure(median(now)), NO_SLOWER.judge(paired), figure(min(now) / min(then))]


def compare(commit, workloads, rounds, builds):
    """Gives a table in Markdown."""
    if builds and (failures := building.build([Program.GL])):
        raise next(iter(failures.values()))
    binaries = [_binary_of(commit, builds), building.binary(Program.GL)]
    header = ["case", f"{commit}, ms", "now, ms", "median of the rounds' ratios", "ratio of the fastest"]
    return table(f"Against {commit}", header, [_row(case, binaries, rounds) for case in _cases(workloads)])

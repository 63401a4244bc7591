"""Builds the programs, and measures clean builds."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .cases import OURS, Program

ROOT = Path(__file__).resolve().parents[2]
PEERS_FOLDER = ROOT / "bench/peers"
CUBE_FOLDER = ROOT / "bench/cube"


class Failure(Exception):
    """Why a case has no result."""


def package(program):
    return "chiaro-bench" if program in OURS else f"peer-{program}"


def _target(program):
    variable, folder = ("CARGO_TARGET_DIR", ROOT) if program in OURS else ("CHIARO_PEERS_TARGET_DIR", PEERS_FOLDER)
    return Path(os.environ.get(variable) or folder / "target").resolve()


def binary(program):
    return _target(program) / "release" / package(program)


def run_tool(command, folder, **variables):
    try:
        status = subprocess.run(command, cwd=folder, env={**os.environ, **variables}, stdout=sys.stderr).returncode
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    if status != 0:
        raise Failure(f"{command[0]} {command[1]} ended with status {status}")


def build(programs):
    """Gives the failure of each package that did not build."""
    failures = {}
    # One at a time, as Cargo would otherwise give each peer the features that another asks for.
    for name, program in {package(program): program for program in programs}.items():
        command = ["cargo", "build", "--release", "--package", name, "--target-dir", _target(program)]
        try:
            run_tool(command, ROOT if program in OURS else PEERS_FOLDER)
        except Failure as failure:
            failures[name] = failure
    return failures


def _children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure_clean_build(program):
    if program is Program.KISS3D:
        folder, choice, product = PEERS_FOLDER, ["--package", package(program), "--example", "cube"], "examples/cube"
    else:
        folder, choice, product = CUBE_FOLDER, [], "chiaro-cube"
        # The versions that Chiaro is tested with. Cargo drops the entries that the cube does not need.
        shutil.copy(ROOT / "Cargo.lock", CUBE_FOLDER)
    run_tool(["cargo", "fetch", "--target", "host-tuple"], folder)
    with tempfile.TemporaryDirectory() as target:
        before = _children_cpu_seconds()
        # With no wrapper, a compiler cache cannot answer.
        run_tool(["cargo", "build", "--release", "--target-dir", target, *choice], folder, RUSTC_WRAPPER="")
        cpu_seconds = _children_cpu_seconds() - before
        cube = Path(target, "release", product)
        run_tool(["strip", cube], target)
        return {"build_cpu_s": round(cpu_seconds, 1), "stripped_bytes": cube.stat().st_size}

"""Runs the cases, each in a process of its own."""

import json
import os
import subprocess
import sys
import time
from dataclasses import asdict

from .building import Failure, binary, measure_clean_build, package
from .cases import CUBE, OURS, START, Program

TIMEOUT_SECONDS = 300


def _arguments(case, png_folder):
    scale = ["--scale", str(case.scale)] if case.scale != 1 else []
    if case.program is Program.LOADER:
        return ["load", case.workload, *scale]
    arguments = ["materials", "--first-frame"] if case.workload == START else [case.workload, *scale]
    if case.program in OURS:
        arguments += ["--backend", case.program.value.removeprefix("chiaro-")]
    for setting in case.settings:
        arguments += [f"--{setting}"] if case.program in OURS else ["--opt", setting]
    if png_folder and case.program is not Program.RECORDING and case.workload != START:
        arguments += ["--png", png_folder / ("-".join([case.workload, case.program, *case.settings]) + ".png")]
    return arguments


def _measure(case, png_folder):
    if case.workload == CUBE:
        return measure_clean_build(case.program)
    return measure_with(binary(case.program), case, png_folder)


def measure_with(program, case, png_folder=None):
    """Runs one case with a binary, and gives its figures."""
    command = [program, *_arguments(case, png_folder)]
    variables = {**os.environ, "RUST_BACKTRACE": "0", "PEER_START_NS": str(time.time_ns())}
    if case.workload == START:
        variables["MESA_SHADER_CACHE_DISABLE"] = "true"
    try:
        done = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=TIMEOUT_SECONDS)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    except subprocess.TimeoutExpired as error:
        raise Failure(f"no result in {TIMEOUT_SECONDS} s") from error
    if done.returncode != 0:
        raise Failure(f"status {done.returncode}: {' '.join(done.stderr.split())[-300:]}")
    try:
        return json.loads(done.stdout.splitlines()[-1])
    except (IndexError, ValueError) as error:
        raise Failure(f"its last line is not JSON: {done.stdout[-100:]!r}") from error


def run(plan, rounds, build_failures, png_folder):
    """Yields a record of each run, with either a `result` or an `error`."""
    for round_number in range(1, rounds + 1):
        for case, sections in plan.items():
            if case.workload == CUBE and round_number > 1:
                continue
            print(f"round {round_number}/{rounds}, {case}", end="", file=sys.stderr, flush=True)
            record = {"case": asdict(case), "sections": sections, "round": round_number}
            record["load"], started = round(os.getloadavg()[0], 2), time.monotonic()
            try:
                # A binary left by an earlier build would pass for the present code.
                if case.workload != CUBE and package(case.program) in build_failures:
                    raise build_failures[package(case.program)]
                record["result"] = _measure(case, png_folder)
                print(f" ({time.monotonic() - started:.1f} s)", file=sys.stderr)
            except Failure as failure:
                record["error"] = str(failure)
                print(f" FAILED: {failure}", file=sys.stderr)
            yield record

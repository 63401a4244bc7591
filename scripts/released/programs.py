"""Compiles a release's programs, unchanged, against today's libraries. Each function gives what it finds wrong."""

import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

from history import ROOT


def run_compiler(tool, source, build, *options, libraries=None):
    """Calls rustc or rustdoc directly, since a package of its own would make cargo build every dependency again."""
    command = [tool, source, "--edition=2024", "--cap-lints=allow", f"-Ldependency={build.search_path}", *options]
    for name, file in (libraries or build.libraries).items():
        command.append(f"--extern={name}={file}")
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def check_examples(release, build):
    sources = sorted(release.glob("examples/*.rs")) + sorted(release.glob("tests/packages/*.rs"))
    if not sources:
        yield "it has no examples where they are looked for"

    def check(source):
        return run_compiler("rustc", source, build, "--emit=metadata", f"--out-dir={release / 'checked'}")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for source, result in zip(sources, pool.map(check, sources)):
            if result.returncode != 0:
                yield f"{source.relative_to(release)} no longer compiles:\n{result.stdout}"
    print(f"  {len(sources)} programs")


def check_shape_crate(release, build):
    source = release / "tests/shape-crate/src/lib.rs"
    options = ["--crate-type=lib", "--emit=metadata", f"--out-dir={release / 'checked'}"]
    geometry = {"chiaro_geometry": build.libraries["chiaro_geometry"]}
    result = run_compiler("rustc", source, build, *options, libraries=geometry)
    if result.returncode != 0:
        yield f"the shape crate no longer compiles:\n{result.stdout}"


def check_manual(release, build):
    pages = re.findall(r'#\[doc = include_str!\("[^"]+\.md"\)\]', (release / "src/lib.rs").read_text())
    source = release / "src/manual.rs"
    source.write_text("".join(f"{page}\npub struct Page{index};\n" for index, page in enumerate(pages)))
    listed = run_compiler("rustdoc", source, build, "--test", "--test-args=--list")
    count = len(re.findall(r": test$", listed.stdout, re.MULTILINE))
    if count == 0:
        yield f"its manual has no programs where they are looked for:\n{listed.stdout}"
    # rustdoc's own way not to run doctests is unstable, so `true` is given as what runs them.
    result = run_compiler("rustdoc", source, build, "--test", "--test-runtool=true", "--test-args=--quiet")
    if result.returncode != 0:
        yield f"a program of the manual no longer compiles:\n{result.stdout}"
    print(f"  {count} programs of the manual")

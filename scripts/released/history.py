"""The released commits, and their files."""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True)


def commits():
    """Every released commit. It ends the program if this checkout lacks one."""
    lines = Path(__file__).with_name("commits").read_text().splitlines()
    listed = [line.split()[0] for line in lines if line.strip() and not line.startswith("#")]
    for commit in listed:
        if git("cat-file", "-e", f"{commit}^{{commit}}").returncode == 0:
            continue
        if git("rev-parse", "--is-shallow-repository").stdout.strip() == b"true":
            remedy = "this clone is shallow, so run `git fetch --unshallow`"
        else:
            remedy = "use a git clone with the whole history, and check scripts/released/commits"
        sys.exit(f"error: the released commit {commit[:7]} is missing; {remedy}")
    return listed


def extract(commit, folder):
    """Fills a folder with the files of a commit."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = git("archive", commit)
    archive.check_returncode()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


if __name__ == "__main__":
    print("\n".join(commits()))

"""Today's code, built as the tests build it."""

import json
import subprocess
import sys
from pathlib import Path

from history import ROOT


def cargo(folder, *arguments):
    result = subprocess.run(["cargo", *arguments], cwd=folder, stdout=subprocess.PIPE, text=True)
    if result.returncode != 0:
        sys.exit(f"error: `cargo {arguments[0]}` failed in {folder}")
    return result.stdout


def workspace(folder):
    """What cargo says of the packages in a workspace, without their dependencies."""
    return json.loads(cargo(folder, "metadata", "--format-version=1", "--no-deps"))


class Build:
    """The command, and the libraries that an example can use."""

    def __init__(self):
        # With an example among the targets, the features are those of the tests, so nothing is built twice.
        targets = ["--example=first_triangle", "--bin=chiaro"]
        messages = cargo(ROOT, "build", "--locked", "--message-format=json-render-diagnostics", *targets)
        artifacts = [json.loads(line) for line in messages.splitlines()]
        artifacts = [message for message in artifacts if message["reason"] == "compiler-artifact"]
        self.command = next(artifact["executable"] for artifact in artifacts if artifact["target"]["kind"] == ["bin"])
        self.search_path = Path(self.command).parent / "deps"

        # The graph tells which version of a crate the root package means, where the build has several.
        host = next(line.split()[1] for line in cargo(ROOT, "-vV").splitlines() if line.startswith("host:"))
        graph = json.loads(cargo(ROOT, "metadata", "--format-version=1", "--locked", f"--filter-platform={host}"))
        root = next(node for node in graph["resolve"]["nodes"] if node["id"] == graph["resolve"]["root"])
        names = {dependency["pkg"]: dependency["name"] for dependency in root["deps"]}
        names[root["id"]] = "chiaro"
        self.libraries = {}
        # A crate that macros use too is built twice, and for them with fewer features.
        for artifact in sorted(artifacts, key=lambda artifact: len(artifact["features"])):
            for file in artifact["filenames"]:
                if artifact["package_id"] in names and file.endswith(".rlib"):
                    self.libraries[names[artifact["package_id"]]] = file

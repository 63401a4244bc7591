"""Today's code, built as the tests build it. Scripts compile against it, so that no dependency is built twice."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def cargo(folder, *arguments):
    result = subprocess.run(["cargo", *arguments], cwd=folder, stdout=subprocess.PIPE, text=True)
    if result.returncode != 0:
        sys.exit(f"error: `cargo {arguments[0]}` failed in {folder}")
    return result.stdout


def workspace(folder):
    """What cargo says of the packages in a workspace, without their dependencies."""
    return json.loads(cargo(folder, "metadata", "--format-version=1", "--no-deps"))


class Build:
    """The command and the libraries.

    `files` and `features` have each library's by its package id. `libraries` has the files of those that an example
    can use, by the names that it knows them by.
    """

    def __init__(self):
        # With an example among the targets, the features are those of the tests.
        targets = ["--example=first_triangle", "--bin=chiaro"]
        messages = cargo(ROOT, "build", "--locked", "--message-format=json-render-diagnostics", *targets)
        artifacts = [json.loads(line) for line in messages.splitlines()]
        artifacts = [message for message in artifacts if message["reason"] == "compiler-artifact"]
        self.command = next(artifact["executable"] for artifact in artifacts if artifact["target"]["kind"] == ["bin"])
        self.search_path = Path(self.command).parent / "deps"

        self.files = {}
        self.features = {}
        # A crate that macros use too is built twice, and for them with fewer features.
        for artifact in sorted(artifacts, key=lambda artifact: len(artifact["features"])):
            for file in artifact["filenames"]:
                if file.endswith(".rlib"):
                    self.files[artifact["package_id"]] = file
                    self.features[artifact["package_id"]] = artifact["features"]

        host = next(line.split()[1] for line in cargo(ROOT, "-vV").splitlines() if line.startswith("host:"))
        options = ["--format-version=1", "--locked", "--all-features", f"--filter-platform={host}"]
        self.metadata = json.loads(cargo(ROOT, "metadata", *options))
        root = self.metadata["resolve"]["root"]
        names = self.dependencies_of(root) | {root: "chiaro"}
        self.libraries = {name: self.files[package] for package, name in names.items() if package in self.files}

    def dependencies_of(self, package):
        """The id of each package that a package may use, with its name there. Some crates come in several versions."""
        node = next(node for node in self.metadata["resolve"]["nodes"] if node["id"] == package)
        return {dependency["pkg"]: dependency["name"] for dependency in node["deps"]}

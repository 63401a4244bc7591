"""Copies each example that runs in a browser into a site's folder, with its picture, and lists them in examples.json."""

import itertools
import json
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def description(source: str) -> str:
    """The comment that an example begins with."""
    lines = itertools.takewhile(lambda line: line.startswith("//!"), source.splitlines())
    return " ".join(line.removeprefix("//!").strip() for line in lines).replace("`", "")


def main(site: Path) -> None:
    folder = site / "examples"
    folder.mkdir()
    examples = []
    for source in sorted((ROOT / "examples").glob("*.rs")):
        if source.stem.startswith("embed_"):
            continue
        shutil.copy(source, folder)
        shutil.copy(ROOT / "tests" / "pictures" / f"{source.stem}.png", folder)
        examples.append({"name": source.stem, "about": description(source.read_text())})
    (site / "examples.json").write_text(json.dumps(examples, indent=1))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

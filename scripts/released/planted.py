"""Gives a copy of a release things that today's code lacks, to show that each check can fail."""

# A file, a text in it, what replaces that text, and a part of the complaint that must follow.
FAULTS = [
    ("examples/spinning_cube.rs", "Scene::new", "Scene::lost", "examples/spinning_cube.rs no longer compiles"),
    ("tests/shape-crate/src/lib.rs", "chiaro_geometry::", "chiaro_geometry::lost::", "shape crate no longer compiles"),
    ("README.md", "Scene::new", "Scene::lost", "manual no longer compiles"),
    ("Cargo.toml", "[features]\n", "[features]\nlost = []\n", "has lost its feature `lost`"),
    ("Cargo.toml", 'default = ["gl",', 'default = ["egui", "gl",', "no longer turns on `egui`"),
    ("cli/src/args.rs", "    Doctor,", "    Doctor,\n    Lost,", "`chiaro lost` is gone"),
    ("cli/src/args.rs", "pub skybox:", "pub lost_switch:", "`chiaro view --lost-switch` is refused"),
    ("cli/src/args.rs", "    supersample:", "    lost_number:", "`chiaro demo --lost-number` is refused"),
    ("cli/src/args.rs", "    Reinhard,", "    Lost,", "`chiaro render --tonemap=lost` is refused"),
    ("postfx/src/builtin/mod.rs", "    invert()", "    lost()", "`chiaro render --effect=lost` is refused"),
    ("src/app/capture.rs", '"CHIARO_CAPTURE_SIZE"', '"CHIARO_LOST"', "CHIARO_LOST is no longer read"),
]


def plant(release):
    """Edits the copy of the first release, and gives the complaints to expect."""
    for name, old, new, _ in FAULTS:
        path = release / name
        path.write_text(path.read_text().replace(old, new, 1))
    return [complaint for *_, complaint in FAULTS]

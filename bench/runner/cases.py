"""What is run for each section of the report."""

from dataclasses import dataclass
from enum import Enum
from itertools import product, zip_longest


class Named(str, Enum):
    def __str__(self):
        return self.value


class Section(Named):
    RATIOS = "ratios"
    FLOOR = "floor"
    RECORDING = "recording"
    MESHES = "meshes"
    TRANSPARENCY = "transparency"
    LOADING = "loading"
    BUILD = "build"


class Program(Named):
    GL = "chiaro-gl"
    WGPU = "chiaro-wgpu"
    RECORDING = "chiaro-recording"
    LOADER = "chiaro-loader"
    THREE_D = "three-d"
    KISS3D = "kiss3d"
    BEVY = "bevy"
    FLOOR_GL = "floor-gl"
    FLOOR_WGPU = "floor-wgpu"


BACKENDS = [Program.GL, Program.WGPU]
OURS = [*BACKENDS, Program.RECORDING, Program.LOADER]
PEERS = [program for program in Program if program not in OURS]
WGPU_PEERS = [Program.KISS3D, Program.BEVY]
FLOORS = {Program.GL: Program.FLOOR_GL, Program.WGPU: Program.FLOOR_WGPU}

# Not scenes: the time to the first frame of `materials`, and the clean build of a lit cube.
START, CUBE = "start", "cube"
# With a camera that stands still, `static` and `materials` keep their draws, so they are also run with one that turns.
SCALED = [(name, ()) for name in ["static", "moving", "lights", "materials"]]
SCALED += [(name, ("sway",)) for name in ["static", "materials"]]
FORMATS = ["stl", "ply", "obj", "glb"]
TRANSPARENCY_MODES = ["sorted", "fast", "exact"]
TRANSPARENCY_SCENES = {
    "nothing translucent": (),
    "100 translucent rings": ("translucent",),
    "the same, multisampled": ("translucent", "multisampled"),
}
INSTANCED_BY_HAND = ["moving", "materials", "shadows"]


@dataclass(frozen=True)
class Case:
    program: Program
    workload: str
    settings: tuple = ()
    scale: float = 1

    @property
    def contender(self):
        return " ".join([self.program, *self.settings])

    @property
    def time_field(self):
        return "first_frame_ms" if self.workload == START else "wall_ms"

    def __str__(self):
        return f"{self.contender}: {self.workload}" + (f" ×{self.scale:g}" if self.scale != 1 else "")


# Plain objects in each peer, as a program and its settings: those that may be the fastest, and the slower rest.
RIVALS = {
    "moving": (["three-d", "bevy no-indirect"], ["bevy", "kiss3d small-atlas"]),
    "materials": (["three-d", "bevy no-indirect", "kiss3d small-atlas"], ["bevy"]),
    "static": (["three-d", "bevy", "bevy no-indirect"], ["kiss3d small-atlas"]),
    "lights": (
        ["bevy cpu-clusters no-indirect"],
        ["bevy", "bevy cpu-clusters", "bevy no-indirect", "three-d", "kiss3d small-atlas"],
    ),
    "shadows": (["three-d", "bevy no-indirect"], ["bevy", "kiss3d shadow-1024"]),
    "bloom": (["kiss3d small-atlas", "bevy no-indirect"], ["bevy"]),
    START: (["three-d", "kiss3d small-atlas", "bevy no-indirect"], ["bevy"]),
}
WORKLOADS = [*RIVALS, "meshes", *FORMATS, CUBE]


def _parsed(workload, contenders):
    return [Case(Program(program), workload, tuple(settings)) for program, *settings in map(str.split, contenders)]


def likely_rivals(workload):
    return _parsed(workload, RIVALS[workload][0])


def all_rivals(workload):
    return likely_rivals(workload) + _parsed(workload, RIVALS[workload][1])


def instanced_by_hand(workload):
    return Case(Program.THREE_D, workload, ("instanced",))


def transparency_case(backend, scene, mode):
    return Case(backend, "materials", (*TRANSPARENCY_SCENES[scene], f"transparency={mode}"), scale=0.04)


def _cases_of(section, rivals):
    if section is Section.RATIOS:
        ours = [Case(backend, workload) for workload in RIVALS for backend in BACKENDS]
        theirs = [case for workload in RIVALS for case in rivals(workload)]
        return ours + theirs + [instanced_by_hand(workload) for workload in INSTANCED_BY_HAND]
    if section is Section.FLOOR:
        return [Case(program, "moving") for pair in FLOORS.items() for program in pair]
    if section is Section.RECORDING:
        scaled = [Case(Program.RECORDING, name, settings, scale) for name, settings in SCALED for scale in (1, 10)]
        return [Case(backend, "moving") for backend in BACKENDS] + scaled
    if section is Section.MESHES:
        return [Case(program, "meshes") for program in [*BACKENDS, Program.THREE_D]]
    if section is Section.TRANSPARENCY:
        return [transparency_case(*choice) for choice in product(BACKENDS, TRANSPARENCY_SCENES, TRANSPARENCY_MODES)]
    if section is Section.LOADING:
        return [Case(Program.LOADER, name, scale=scale) for name in FORMATS for scale in (0.1, 1)]
    return [Case(Program.GL, CUBE), Case(Program.KISS3D, CUBE)]


def plan(sections, workloads, peers, rivals):
    """The cases of one round in order, each with the sections that need it. Ours and the peers' take turns."""
    needed_by = {}
    for section in sections:
        for case in _cases_of(section, rivals):
            if case.workload in workloads and case.program in OURS + peers:
                needed_by.setdefault(case, []).append(section)
    order = []
    for workload in WORKLOADS:
        ours = [case for case in needed_by if case.workload == workload and case.program in OURS]
        theirs = [case for case in needed_by if case.workload == workload and case.program in PEERS]
        order += [case for pair in zip_longest(ours, theirs) for case in pair if case]
    return {case: needed_by[case] for case in order}
